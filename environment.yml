# For conda users. A test keeps these versions in step with requirements.txt.
name: dendrowave
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - Jinja2==3.1.6
      - llvmlite==0.50.0
      - matplotlib==3.11.2
      - morphio==3.5.0
      - netCDF4==1.7.6
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pooch==1.9.0
      - psutil==7.2.2
      - pydantic==2.14.4
      - PyYAML==6.0.5
      - scipy==1.17.1
      - snakemake[reports]==9.27.2
      - tqdm==4.70.2
      - xarray==2026.9.0
      - snakemake-executor-plugin-cluster-generic==1.0.9
      - snakemake-executor-plugin-slurm==2.8.0
