channels:
  - https://packages.qiime2.org/qiime2/2026.1/amplicon/released
  - conda-forge
  - bioconda
dependencies:
  - qiime2-amplicon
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
