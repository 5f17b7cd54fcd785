# All that scripts/run and scripts/test need, with no root and no apt:
#   conda env create -f environment.yml && conda activate dodona
name: dodona
channels:
  - conda-forge
  - nodefaults
dependencies:
  # To build
  - cxx-compiler
  - cmake >=3.25
  - ninja
  - pkg-config
  - libboost-devel
  - eigen >=3.4
  - tbb-devel
  - coin-or-cbc
  - cadical
  - fmt >=9
  - yaml-cpp
  - pugixml
  - libmatio
  - libzip
  - zlib
  - bzip2
  - nlohmann_json
  - cli11
  # To test, and for Python
  - catch2
  - benchmark
  - git
  - graphviz
  - python >=3.11
  - pybind11
  - pip
  - setuptools
  - wheel
  - scikit-build
  - numpy
  - scipy
  - pandas
  - matplotlib-base
  - distributed
