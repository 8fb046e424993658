"""Between stored artifacts and the objects that actions and users work with."""

from pathlib import Path

import pandas as pd
from qiime2 import Metadata

from ..results import Model, Perplexity, SampleFit, Tuning, TuningPartition
from .count_table import biom_to_count_table
from .formats import LTNLDAModelDirectoryFormat
from .model_directory import read_model, write_model
from .partition_file import LTNLDATuningPartitionFormat, read_partition, write_partition
from .score_directories import PERPLEXITY, SAMPLE_FIT, TUNING
from .score_formats import (
    LTNLDATuningDirectoryFormat,
    PerplexityDirectoryFormat,
    SampleFitDirectoryFormat,
)
from .tsv_cells import TRUTH


def model_to_directory(model: Model) -> LTNLDAModelDirectoryFormat:
    directory = LTNLDAModelDirectoryFormat()
    write_model(model, Path(str(directory)))
    return directory


def directory_to_model(directory: LTNLDAModelDirectoryFormat) -> Model:
    return read_model(Path(str(directory)))


def perplexity_to_directory(scores: Perplexity) -> PerplexityDirectoryFormat:
    directory = PerplexityDirectoryFormat()
    PERPLEXITY.write(scores, Path(str(directory)))
    return directory


def directory_to_perplexity(directory: PerplexityDirectoryFormat) -> Perplexity:
    return PERPLEXITY.read(Path(str(directory)))


def perplexity_as_frame(directory: PerplexityDirectoryFormat) -> pd.DataFrame:
    return directory_to_perplexity(directory).by_sample


def perplexity_as_metadata(directory: PerplexityDirectoryFormat) -> Metadata:
    return Metadata(perplexity_as_frame(directory))


def sample_fit_to_directory(fit: SampleFit) -> SampleFitDirectoryFormat:
    directory = SampleFitDirectoryFormat()
    SAMPLE_FIT.write(fit, Path(str(directory)))
    return directory


def directory_to_sample_fit(directory: SampleFitDirectoryFormat) -> SampleFit:
    return SAMPLE_FIT.read(Path(str(directory)))


def sample_fit_as_frame(directory: SampleFitDirectoryFormat) -> pd.DataFrame:
    return directory_to_sample_fit(directory).as_frame()


def sample_fit_as_metadata(directory: SampleFitDirectoryFormat) -> Metadata:
    return Metadata(directory_to_sample_fit(directory).by_sample)


def tuning_to_directory(tuning: Tuning) -> LTNLDATuningDirectoryFormat:
    directory = LTNLDATuningDirectoryFormat()
    TUNING.write(tuning, Path(str(directory)))
    return directory


def directory_to_tuning(directory: LTNLDATuningDirectoryFormat) -> Tuning:
    return TUNING.read(Path(str(directory)))


def tuning_as_frame(directory: LTNLDATuningDirectoryFormat) -> pd.DataFrame:
    return directory_to_tuning(directory).table


def tuning_as_metadata(directory: LTNLDATuningDirectoryFormat) -> Metadata:
    # Metadata needs an ID for each row, and has no Boolean columns.
    table = tuning_as_frame(directory)
    ids = pd.Index([f"fit-{number}" for number in range(1, len(table) + 1)], name="id")
    return Metadata(table.assign(recommended=table["recommended"].map(TRUTH.write)).set_index(ids))


def partition_to_file(partition: TuningPartition) -> LTNLDATuningPartitionFormat:
    file = LTNLDATuningPartitionFormat()
    write_partition(partition, Path(str(file)))
    return file


def file_to_partition(file: LTNLDATuningPartitionFormat) -> TuningPartition:
    return read_partition(Path(str(file)))


TRANSFORMERS = (
    biom_to_count_table,
    model_to_directory,
    directory_to_model,
    perplexity_to_directory,
    directory_to_perplexity,
    perplexity_as_frame,
    perplexity_as_metadata,
    sample_fit_to_directory,
    directory_to_sample_fit,
    sample_fit_as_frame,
    sample_fit_as_metadata,
    tuning_to_directory,
    directory_to_tuning,
    tuning_as_frame,
    tuning_as_metadata,
    partition_to_file,
    file_to_partition,
)
