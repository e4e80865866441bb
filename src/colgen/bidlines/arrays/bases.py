"""Bases, which are independent problems."""

from colgen.bidlines.model import Instance


def split_bases(instance: Instance) -> dict[str, Instance]:
    """A month for each base that has crew, under "" for those with none. Other bases' pairings are left out."""
    return {
        base or "": instance.model_copy(
            update={
                "pairings": tuple(pairing for pairing in instance.pairings if pairing.base == base),
                "crew": tuple(member for member in instance.crew if member.base == base),
            }
        )
        for base in dict.fromkeys(member.base for member in instance.crew)
    }
