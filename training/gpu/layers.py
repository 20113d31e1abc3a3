"""The layers in PyTorch. Tensors have their channels last, as everywhere else."""

import torch
from torch.nn import functional

from ocr_core.arrays import Floats
from training.networks.architectures import Conv


class Weights:
    relu = staticmethod(functional.relu)

    def __init__(self, values: dict[str, Floats], device: torch.device) -> None:
        self._shapes = {name: one.shape for name, one in values.items()}
        # Muon wants each kernel as a matrix.
        self.parameters = {
            name: torch.tensor(one, dtype=torch.float32, device=device)
            .reshape(-1, one.shape[-1])
            .T.contiguous()
            .requires_grad_()
            for name, one in values.items()
        }

    def arrays(self) -> dict[str, Floats]:
        return {
            name: one.detach().T.reshape(self._shapes[name]).cpu().numpy()
            for name, one in self.parameters.items()
        }

    def convolve(self, values: torch.Tensor, layer: Conv) -> torch.Tensor:
        weight, bias = (
            self.parameters[key].to(values.dtype) for key in (layer.name, f"{layer.name}.bias")
        )
        reach = layer.kernel[0], (layer.kernel[1] - 1) * layer.dilation + 1
        rows, columns = (
            (size - step) * (layer.padding == "SAME")
            for size, step in zip(reach, layer.stride, strict=True)
        )
        # TensorFlow puts the odd row or column of padding at the end.
        if rows % 2 or columns % 2:
            values = functional.pad(values, (0, 0, 0, columns % 2, 0, rows % 2))
        return functional.conv2d(
            values.permute(0, 3, 1, 2),
            weight.view(layer.channels, *layer.kernel, -1).permute(0, 3, 1, 2),
            bias.view(-1),
            layer.stride,
            (rows // 2, columns // 2),
            (1, layer.dilation),
        ).permute(0, 2, 3, 1)

    def depth_to_space(self, values: torch.Tensor) -> torch.Tensor:
        batch, rows, columns, _ = values.shape
        blocks = values.reshape(batch, rows, columns, 2, 2, -1).transpose(2, 3)
        return blocks.reshape(batch, 2 * rows, 2 * columns, -1)
