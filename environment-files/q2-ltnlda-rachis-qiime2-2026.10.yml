channels:
  - https://packages.qiime2.org/qiime2/2026.10/qiime2/released
  - conda-forge
  - bioconda
dependencies:
  - rachis-qiime2
  - h5py
  - jinja2
  - markupsafe
  - numba
  - numpy
  - pandas
  - plotly
  - polyagamma
  - psutil
  - scipy
  - threadpoolctl
  - tqdm
  - pip
  - pip:
      # The clone that holds this file. Give conda the file's path: from a URL, this is wrong.
      - ..
