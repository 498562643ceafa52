"""Planar joints of hollow sections: what those in a test rig and those in a frame share."""
