channels:
  - https://packages.qiime2.org/qiime2/2024.10/amplicon/released
  - conda-forge
  - bioconda
dependencies:
  - qiime2-amplicon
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
