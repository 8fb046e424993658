"""Colours that people with any common colour blindness can tell apart."""

_OKABE_ITO = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
    "#333333",
)
_TOL_MUTED = ("#882255", "#BBBBBB", "#332288", "#999933")
_PALETTE = _OKABE_ITO + _TOL_MUTED
# Each lap of the palette keeps this much of a colour's distance from white.
_KEPT_PER_LAP = 0.55


def colour(number: int) -> str:
    """Give the colour of the subcommunity at this position. Past the palette, paler ones."""
    lap, place = divmod(number, len(_PALETTE))
    channels = bytes.fromhex(_PALETTE[place][1:])
    paler = [round(255 - (255 - channel) * _KEPT_PER_LAP**lap) for channel in channels]
    return "#" + "".join(f"{channel:02X}" for channel in paler)
