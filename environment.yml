# In a clone, `conda env create` installs what `make` puts in .venv.
name: dendrowave
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --requirement requirements.txt
      - --editable .
