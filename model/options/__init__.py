"""The tables that many kinds of case share, such as [mesh], [limits] and [fatigue]."""
