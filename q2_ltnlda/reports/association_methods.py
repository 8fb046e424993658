"""How an association was tested, in a paragraph for a paper."""

from .. import __version__
from ..questions import (
    LEAST_OF_MODEL_ERROR,
    RESOLUTION,
    SIGNIFICANT,
    THINNED,
    Allowance,
    Curve,
    Design,
    MemberTests,
    Screening,
)


def _regressors(design: Design) -> str:
    """List the tested columns, their interactions, and what is adjusted for."""
    covariates = design.covariates

    def described(name: str) -> str:
        if name in design.question.curves:
            return f"{name} (as a natural cubic spline)"
        is_compared = name in covariates.references and name not in design.question.adjust_for
        return f"{name} (reference {covariates.references[name]})" if is_compared else name

    text = ", ".join(described(column.name) for column in covariates.columns)
    if pairs := [f"{first.name} by {second.name}" for first, second in covariates.interactions]:
        text += f" and the interaction of {', and of '.join(pairs)}"
    adjusted_for = [described(column.name) for column in covariates.adjusters]
    adjusted_for += [
        f"a curvature in {term.name} that all groups share"
        for term in design.allowed
        if isinstance(term, Curve) and not term.has_line
    ]
    if adjusted_for:
        text += f", adjusting for {', '.join(adjusted_for)}"
    return text


def _error_sentences(design: Design) -> str:
    subject = design.question.subject
    kind = (
        "Samples were taken to be independent. Standard errors were heteroscedasticity-robust (HC2)"
        if subject is None
        else f"The {len(design.subject):,} samples were of {design.subject.max() + 1:,} subjects "
        f"({subject}). They were weighted for a common correlation within subjects, and standard "
        "errors were cluster-robust by subject (CR2)"
    )
    return (
        f"{kind}, with Satterthwaite degrees of freedom (Pustejovsky and Tipton, 2018); no "
        f"interval was narrower than {LEAST_OF_MODEL_ERROR} of the normal model-based one."
    )


_ADJUSTMENT_SENTENCE = (
    "P-values were adjusted within each tested column or interaction by the method of Benjamini "
    f"and Hochberg (1995), and q ≤ {SIGNIFICANT} was called a finding."
)


def methods_paragraph(design: Design) -> str:
    tested = "Whole curves, and each" if design.question.curves else "Each"
    was = "were" if design.question.curves else "was"
    return (
        f"Each subcommunity's relative abundance in {len(design.subject):,} samples was regressed "
        f"linearly on {_regressors(design)}, using q2-ltnlda {__version__}. "
        f"{_error_sentences(design)} "
        f"Differences under {RESOLUTION} percentage points were not resolved. {tested} term's "
        f"effect on the whole composition {was} tested "
        "with an ANOVA-type F statistic, with the degrees of freedom of Box (1954) in its "
        f"numerator and Satterthwaite's in its denominator, under the same bounds. "
        f"{_ADJUSTMENT_SENTENCE}"
    )


def _allowed_for(allowance: Allowance) -> str:
    what = "subcommunities' abundances, their square roots and the sequencing depth"
    if allowance.used == allowance.varying:
        return f"The {what} were allowed for."
    if not allowance.used:
        return f"The samples were too few to allow for the {what}."
    return (
        f"The {what} were allowed for only in part, by the first {allowance.used} of their "
        f"{allowance.varying} principal components."
    )


def members_paragraph(tests: MemberTests) -> str:
    design = tests.design
    thinned = [notice.message for notice in tests.notices if notice.code == THINNED]
    sentences = [
        f"The ranks of each of {len(tests.taxa.ids):,} taxa in {len(design.subject):,} samples "
        f"were regressed linearly on {_regressors(design)}, using q2-ltnlda {__version__}.",
        *thinned,
        _allowed_for(tests.allowance),
        "A feature with close relatives was also tested as a share of those, with the correction "
        "of Simes (1986) for the two tests.",
    ]
    if tests.taxa.minor:
        sentences.append("Each minor subcommunity was tested as one taxon, the sum of its members.")
    if tests.blooming:
        sentences.append(
            "The taxon that changed most was then left out, the others were tested again, and "
            "each kept its larger p-value."
        )
    return " ".join([*sentences, _error_sentences(design), _ADJUSTMENT_SENTENCE])


def measurements_paragraph(screening: Screening) -> str:
    design = screening.design
    subject = design.question.subject
    adjusted_for = ", ".join(design.question.adjust_for)
    adjusting = f", adjusting for {adjusted_for}" if adjusted_for else ""
    if subject is None:
        errors = "Samples were taken to be independent. Standard errors were robust (HC2)"
    else:
        errors = (
            f"The samples were of {design.subject.max() + 1:,} subjects ({subject}). They were "
            "weighted for their correlation within subjects, and standard errors were "
            "cluster-robust by subject and corrected for leverage"
        )
    return (
        f"Each of {screening.measurements.shape[1]:,} measurements was tested against each "
        f"subcommunity's relative abundance by rank correlation{adjusting}, using q2-ltnlda "
        f"{__version__}. Each test used those of {len(design.subject):,} samples that had the "
        f"measurement. {errors}, with Satterthwaite degrees of freedom, and no less than "
        f"{LEAST_OF_MODEL_ERROR} of the model-based ones. P-values were adjusted over all "
        f"{len(screening.table):,} pairs by the method of Benjamini and Hochberg (1995), and "
        f"q ≤ {SIGNIFICANT} was called a finding."
    )
