"""The convolution tile F(4, 3), four outputs of a three-tap filter in 6 multiplications, compiled from C."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import cohnumans as cu

algorithm = cu.solve(cu.maps.convolution_tile(4, 3), field="Q", stable=True)
source = algorithm.emit("c", name="tile")
print(source)
assert algorithm.multiplications == algorithm.lower_bound == 6

compiler = shutil.which("cc") or shutil.which("gcc") or shutil.which("clang")
if compiler is None:
    print("No C compiler was found, so the code was not run.")
    sys.exit()

MAIN = r"""
#include <stdio.h>

int main(void)
{
    const double taps[] = {1, -2, 5}, data[] = {3, 1, 4, 1, 5, 9};
    double out[4];
    tile(taps, data, out);
    printf("%.17g %.17g %.17g %.17g\n", out[0], out[1], out[2], out[3]);
}
"""
with tempfile.TemporaryDirectory() as folder:
    code, program = Path(folder, "tile.c"), Path(folder, "tile")
    code.write_text(source + MAIN, encoding="utf-8")
    subprocess.run([compiler, "-std=c99", code, "-o", program], check=True)
    printed = subprocess.check_output([program], text=True)

ours, numpys = np.array(printed.split(), dtype=float), np.correlate([3.0, 1, 4, 1, 5, 9], [1, -2, 5])
print(f"The compiled code gives {ours.round(9)}\nNumPy gives             {numpys}")
assert np.allclose(ours, numpys)
