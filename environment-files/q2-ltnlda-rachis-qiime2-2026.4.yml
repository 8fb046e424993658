channels:
  - https://packages.qiime2.org/qiime2/2026.4/qiime2/released
  - conda-forge
  - bioconda
dependencies:
  - rachis-qiime2
  - h5py
  - jinja2
  - numba
  - numpy
  - pandas
  - plotly
  - polyagamma
  - psutil
  - scipy
  - tqdm
  - pip
  - pip:
      # This checkout: conda runs pip in the folder of this file.
      - ..
