"""Colours that people with any common colour blindness can tell apart."""

# Okabe and Ito's palette, then colours from Paul Tol's muted one.
_PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#333333"),
    *("#882255", "#BBBBBB", "#332288", "#999933"),
)


def colour(number: int) -> str:
    """Give the colour of the subcommunity at this position. Past the palette, paler ones."""
    lap, place = divmod(number, len(_PALETTE))
    channels = bytes.fromhex(_PALETTE[place][1:])
    return "#" + "".join(f"{round(255 - (255 - value) * 0.55**lap):02X}" for value in channels)
