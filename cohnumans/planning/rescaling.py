"""Whether two tensors differ only in the scale of each coordinate."""

from cohnumans.exact import linear
from cohnumans.exact.binomials import BinomialSystem
from cohnumans.exact.linear import Matrix
from cohnumans.maps.tensor import Tensor


def rescaling(tensor: Tensor, model: Tensor) -> list[Matrix] | None:
    """Diagonal forms that turn the model into the tensor, if the field has them. Both use every coordinate."""
    if tensor.entries == model.entries:
        return [linear.identity(tensor.field, size) for size in tensor.shape]
    if tensor.entries.keys() != model.entries.keys():
        return None
    system = BinomialSystem(tensor.field)
    for index, value in tensor.entries.items():
        if not system.impose([(coordinate, 1) for coordinate in enumerate(index)], value / model.entries[index]):
            return None
    if (point := system.point()) is None:
        return None
    return [[{i: point[1][side, i]} for i in range(size)] for side, size in enumerate(tensor.shape)]
