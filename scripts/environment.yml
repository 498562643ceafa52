# shelljoint with its solver, on Linux without root: conda env create -f scripts/environment.yml
# Its solver is the stock one. `shelljoint doctor` then gives the command that puts the fast build in its place.
name: shelljoint
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.13  # the newest version on which this environment was tested
  - calculix>=2.20
  # What gmsh's wheel loads. conda's own python-gmsh is no use: pip cannot see it, and writes the wheel over it.
  - fontconfig
  - libgl
  - libglu
  - libgomp
  - libstdcxx
  - xorg-libxcursor
  - xorg-libxft
  - xorg-libxinerama
  - pip
  - pip:
      - ..  # the checkout, since conda runs pip in this file's folder
