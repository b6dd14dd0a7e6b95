# The jobs' environment under `--sdm conda`. Snakemake copies this file, so it can name no other: a
# test keeps the pins in step with requirements.txt. A job imports Snakemake and dendrowave itself
# from the installation that started it.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - docutils==0.22.4
      - Jinja2==3.1.6
      - llvmlite==0.50.0; sys_platform != "darwin" or platform_machine != "x86_64"
      - llvmlite==0.45.1; sys_platform == "darwin" and platform_machine == "x86_64"
      - matplotlib==3.11.2
      - morphio==3.5.0
      - netCDF4==1.7.6; sys_platform != "darwin"
      - netCDF4==1.7.4; sys_platform == "darwin"
      - numba==0.68.1; sys_platform != "darwin" or platform_machine != "x86_64"
      - numba==0.62.1; sys_platform == "darwin" and platform_machine == "x86_64"
      - numpy==2.4.6; sys_platform != "darwin" or platform_machine != "x86_64"
      - numpy==2.3.5; sys_platform == "darwin" and platform_machine == "x86_64"
      - openpyxl==3.1.5
      - pandas==3.1.2
      - pillow==13.0.0
      - platformdirs==4.16.0
      - pooch==1.9.0
      - psutil==7.2.2
      - pydantic==2.14.4
      - PyYAML==6.0.5
      - requests==2.34.2
      - scipy==1.17.1
      - tqdm==4.70.2
      - xarray==2026.9.0
