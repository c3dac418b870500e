%YAML 1.1
---
ANONYMOUS:
  "preset": "default"
  "verbosity": "none"
  "number of equations": 1
  "max levels": 25
  "coarse: max size": 200
  "coarse: max direct size": 1000
  "coarse: max fill": 20.0
  "expected solves": 1
  "repartition: min rows per proc": 2000
  "cycle type": "AMLI"
  "cycle: work ratio": 0.7
  "cycle: latency": 40000.0
  "cycle: lower bound": 0.5
  "smoother: type": "Gauss-Seidel"
  "smoother: sweeps": 1
  "smoother: ordering": "coloured"
  "reuse: type": "none"
  "reuse: max slowdown": 0.0
  "test vectors: count": 16
  "test vectors: relaxation": "polynomial"
  "test vectors: sweeps": 10
  "test vectors: coarse sweeps": 12
  "test vectors: adapt sweeps": true
  "test vectors: seed": 0
  "test vectors: anchor": true
  "strength: couplings": 4
  "strength: depth": 1
  "strength: threshold": 0.15
  "strength: sample": true
  "coarsening: target rate": 0.75
  "coarsening: sweeps": 3
  "coarsening: rate estimate": "largest"
  "coarsening: max stages": 2
  "coarsening: aggressive": true
  "interpolation: caliber": 3
  "interpolation: depth": 2
  "interpolation: search": "pruned"
  "interpolation: candidates": 5
  "interpolation: penalty": "ratio"
  "interpolation: penalty exponent": 1.5
  "interpolation: second point ratio": 0.7
  "interpolation: further point ratio": 0.4
  "interpolation: tolerance": 3.0
  "interpolation: ridge": 0.5
  "bootstrap: cycles": 2
  "bootstrap: shape": "V"
  "bootstrap: eigenvectors": 8
  "bootstrap: target rate": 0.85
  "bootstrap: rich caliber": 8
  "bootstrap: test cycles": 3
...
