"""The shapes by which a mode can be named, and those that a drive can have."""

from .labels import AnyBlock, BlockLabel, Label, Parities, Powers

# The first names are about an axis. Each has its block, and its polynomial in r and z.
AXIAL_SHAPES: dict[str, tuple[AnyBlock, Powers]] = {
    "quadrupole": (BlockLabel(2, 0), ((2, 0),)),
    "scissors": (BlockLabel(1, 1), ((1, 1),)),
    "radial_breathing": (BlockLabel(0, 0), ((2, 0),)),
    "axial_breathing": (BlockLabel(0, 0), ((0, 2),)),
    "monopole": (BlockLabel(0, 0), ((2, 0), (0, 2))),
    "radial_dipole": (BlockLabel(1, 0), ((1, 0),)),
    "axial_dipole": (BlockLabel(0, 1), ((0, 1),)),
}
# The others are products of the laboratory's coordinates.
PRODUCTS = {f"dipole_{axis}": axis for axis in "xyz"}
PRODUCTS |= {f"scissors_{plane}": plane for plane in ("xy", "xz", "yz")}
PRODUCTS |= {f"breathing_{axis}": 2 * axis for axis in "xyz"}
SOUNDS = ("sound", "first_sound", "second_sound")  # of a gas without a harmonic trap
MODE_NAMES = (*AXIAL_SHAPES, *PRODUCTS, *SOUNDS)
DRIVES: dict[str, Powers] = {"z2": ((0, 2),), "r2+z2": ((2, 0), (0, 2)), "spot": ((0, 0),)}


def shape_of(mode: str | tuple[int, ...]) -> tuple[AnyBlock, Powers]:
    """Return the block and the polynomial that a name stands for, or the simplest polynomial in a label's block."""
    if isinstance(mode, str):
        if mode in AXIAL_SHAPES:
            return AXIAL_SHAPES[mode]
        term = tuple(map(PRODUCTS.get(mode, "").count, "xyz"))
        return Parities(*(power % 2 for power in term)), (term,)
    block = Label(mode).block
    if any(block):
        return block, (tuple(block.unsigned),)
    return block, ((2, 0),) if isinstance(block, BlockLabel) else in_xyz(((2, 0),))


def mode_text(mode: str | tuple[int, ...]) -> str:
    """Return a name, or a label as one types it."""
    return mode if isinstance(mode, str) else Label(mode).text


def in_xyz(powers: Powers) -> Powers:
    """Write a polynomial in r^2 and z as one in x, y and z."""
    return tuple(term for r, z in powers for term in dict.fromkeys([(r, 0, z), (0, r, z)]))
