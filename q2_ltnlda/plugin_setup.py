"""The object that QIIME 2 loads. Every ``qiime`` command pays for what this imports."""

from qiime2.plugin import Plugin

from . import __version__

try:
    from .registration import (
        analysis,
        artifacts,
        association,
        batches,
        fit,
        held_out,
        published,
        reports,
        simulation,
        stored_model,
        taxonomy,
        tracking,
        tuning,
    )
    from .registration.references import LTNLDA_PAPER
except MemoryError as error:
    # QIIME 2 would show its empty text.
    raise MemoryError("Use a machine with more memory: q2-ltnlda cannot be loaded.") from error

plugin = Plugin(
    name="ltnlda",
    version=__version__,
    website=f"https://doi.org/{LTNLDA_PAPER.fields['doi']}",
    package="q2_ltnlda",
    short_description="Find microbial subcommunities with LTN-LDA.",
    description=(
        "Find subcommunities: groups of microbes that rise and fall together across samples. "
        "LTN-LDA (logistic-tree normal latent Dirichlet allocation) describes each sample as a "
        "mixture of a few subcommunities, and uses the phylogeny to let close relatives stand "
        "in for each other from one sample to the next. Start with analyze. Then ask your "
        "question with associate, associate-members, associate-measurements, track, compare or "
        "predict."
    ),
    citations=[LTNLDA_PAPER],
)

_FAMILIES = (
    analysis,
    association,
    tracking,
    taxonomy,
    batches,
    fit,
    tuning,
    held_out,
    published,
    stored_model,
)
for family in (artifacts, *_FAMILIES, reports, simulation):
    family.register(plugin)
