<ParameterList name="Loxos">
  <!-- The values of all parameters that the list does not set. Allowed: "default", "paper" or "paper two-grid". -->
  <Parameter name="preset" type="string" value="default"/>
  <!-- What compute() prints on rank 0: nothing, the table of levels, or the parameters as well. Allowed: "none", "low" or "high". -->
  <Parameter name="verbosity" type="string" value="none"/>
  <!-- Unknowns at each node, stored one after another. Unless you give near-null vectors, a constant in each of them is taken for one. With 1, a block matrix has its block size. Allowed: an integer from 1 to 64. -->
  <Parameter name="number of equations" type="int" value="1"/>
  <!-- The most levels, the finest included. Allowed: an integer from 1 to 100. -->
  <Parameter name="max levels" type="int" value="25"/>
  <!-- Coarsening stops at so many rows. The default rises to 32 for each rank, up to 1000 and within the next parameter, unless the latency is 0. Allowed: an integer from 1 up. -->
  <Parameter name="coarse: max size" type="int" value="200"/>
  <!-- The last level is factorised on one rank up to so many rows, and only smoothed above, unless MUMPS takes it. Allowed: an integer from 0 up. -->
  <Parameter name="coarse: max direct size" type="int" value="1000"/>
  <!-- Where multigrid would be slow, a larger level, even the finest, may be factorised by MUMPS. This is the most entries of that factor, as a multiple of the matrix's; 0 forbids it. Allowed: a number from 0 to 1e+06. -->
  <Parameter name="coarse: max fill" type="double" value="20"/>
  <!-- The solves that one setup will serve. More of them favour a factorisation. Allowed: an integer from 1 up. -->
  <Parameter name="expected solves" type="int" value="1"/>
  <!-- Coarse levels move onto fewer ranks, so that each keeps at least so many rows. Allowed: an integer from 0 up. -->
  <Parameter name="repartition: min rows per proc" type="int" value="2000"/>
  <!-- All but nonlinear AMLI, which needs a flexible Krylov method, are fixed symmetric operators. Allowed: "V", "W", "AMLI" or "nonlinear AMLI". -->
  <Parameter name="cycle type" type="string" value="AMLI"/>
  <!-- A level is visited twice if it then costs at most this share of the last level that was. 0 visits every level twice, as long as none costs more than four times the finest. Allowed: a number from 0 to 2. -->
  <Parameter name="cycle: work ratio" type="double" value="0.7"/>
  <!-- The time of the messages in one visit to a level, as the matrix entries that a rank passes through twice meanwhile. On several ranks the work ratio is lowered while waiting would take over a third of a cycle. 0 ignores all waiting. Allowed: a number from 0 to 1e+12. -->
  <Parameter name="cycle: latency" type="double" value="40000"/>
  <!-- The AMLI polynomial assumes this least eigenvalue of a preconditioned coarse level. Allowed: a number from 0.05 to 1. -->
  <Parameter name="cycle: lower bound" type="double" value="0.5"/>
  <!-- "Gauss-Seidel", "symmetric Gauss-Seidel", "polynomial" (also called "Chebyshev"), or the name of any Ifpack2 preconditioner, such as "RELAXATION", "CHEBYSHEV" or "RILUK". -->
  <Parameter name="smoother: type" type="string" value="Gauss-Seidel"/>
  <!-- Passed to an Ifpack2 smoother. -->
  <ParameterList name="smoother: params">
  </ParameterList>
  <!-- Sweeps, or the polynomial's degree, before the coarse correction and again after it. Allowed: an integer from 1 to 1000. -->
  <Parameter name="smoother: sweeps" type="int" value="1"/>
  <!-- The order of a Gauss-Seidel sweep: colour by colour with coarse points first, or row by row. Allowed: "coloured" or "natural". -->
  <Parameter name="smoother: ordering" type="string" value="coloured"/>
  <!-- What compute() keeps from the compute() before it. Allowed: "none", "test vectors", "coarse points" or "interpolation". -->
  <Parameter name="reuse: type" type="string" value="none"/>
  <!-- compute() starts afresh when it predicts more than this multiple of the iterations after the last full setup. With 0 it stays within twice those of a full setup on the new matrix. Allowed: a number from 0 to 1e+06. -->
  <Parameter name="reuse: max slowdown" type="double" value="0"/>
  <!-- Relaxed test vectors: the constant and random ones. Vectors from the user come on top. The cost grows in steps of 16. Allowed: an integer from 2 to 256. -->
  <Parameter name="test vectors: count" type="int" value="16"/>
  <!-- How they are relaxed on Av = 0. The polynomial gives the same vectors on any partition. Alternating sweeps go forward and backward in turn. Allowed: "polynomial", "Gauss-Seidel" or "alternating Gauss-Seidel". -->
  <Parameter name="test vectors: relaxation" type="string" value="polynomial"/>
  <!-- Sweeps, or the degree, on the finest level. Allowed: an integer from 0 to 100000. -->
  <Parameter name="test vectors: sweeps" type="int" value="10"/>
  <!-- The same on the other levels. Allowed: an integer from 0 to 100000. -->
  <Parameter name="test vectors: coarse sweeps" type="int" value="12"/>
  <!-- Halve both on levels without positive couplings, and elsewhere raise them with the width of the domain, up to double. -->
  <Parameter name="test vectors: adapt sweeps" type="bool" value="true"/>
  <!-- Random entries are a hash of this and the global id. Allowed: an integer from 0 up. -->
  <Parameter name="test vectors: seed" type="int" value="0"/>
  <!-- Pick the best known near-null vector, and weight it in each row by how smooth it is there. Otherwise the constant is weighted like any other vector. -->
  <Parameter name="test vectors: anchor" type="bool" value="true"/>
  <!-- Search only along so many of each row's largest negative couplings, and near ties; 0 for all couplings. Allowed: an integer from 0 to 32. -->
  <Parameter name="strength: couplings" type="int" value="4"/>
  <!-- Algebraic distances are taken over the graph of A^d, for this d. Allowed: an integer from 1 to 8. -->
  <Parameter name="strength: depth" type="int" value="1"/>
  <!-- A connection is strong above this share of the row's strongest (theta). Allowed: a number from 0 to 1. -->
  <Parameter name="strength: threshold" type="double" value="0.15"/>
  <!-- At depth 1, a large level first measures distances in a sample of its rows. If they veto next to none of the couplings searched, all of those count as strong. -->
  <Parameter name="strength: sample" type="bool" value="true"/>
  <!-- Coarse points are added until compatible relaxation is this fast (delta). Allowed: a number from 0 to 1. -->
  <Parameter name="coarsening: target rate" type="double" value="0.75"/>
  <!-- Sweeps of compatible relaxation for one estimate (nu). Allowed: an integer from 1 to 1000. -->
  <Parameter name="coarsening: sweeps" type="int" value="3"/>
  <!-- How much the last sweep reduces the largest error, or the mean reduction of its 2-norm. Allowed: "largest" or "mean". -->
  <Parameter name="coarsening: rate estimate" type="string" value="largest"/>
  <!-- The most independent sets added on one level. Allowed: an integer from 1 to 100. -->
  <Parameter name="coarsening: max stages" type="int" value="2"/>
  <!-- If the finest level's sample vetoed next to nothing, its coarse points are thinned once more, unless trial fits are then poor. That shortens the setup and lengthens the solve, so it is not done with reuse or for several expected solves. -->
  <Parameter name="coarsening: aggressive" type="bool" value="true"/>
  <!-- The most coarse points that a row interpolates from (c). Allowed: an integer from 1 to 16. -->
  <Parameter name="interpolation: caliber" type="int" value="3"/>
  <!-- They are sought within so many steps (d_LS). Allowed: an integer from 1 to 10. -->
  <Parameter name="interpolation: depth" type="int" value="2"/>
  <!-- Try the subsets of the nearest candidates by algebraic distance, or of all (up to the nearest 128). Allowed: "pruned" or "exhaustive". -->
  <Parameter name="interpolation: search" type="string" value="pruned"/>
  <!-- How many the pruned search keeps. Allowed: an integer from 1 to 512. -->
  <Parameter name="interpolation: candidates" type="int" value="5"/>
  <!-- A larger set must reduce the functional by fixed ratios, or below the power LS^(gamma added). Allowed: "ratio" or "power". -->
  <Parameter name="interpolation: penalty" type="string" value="ratio"/>
  <!-- gamma of the power rule. Allowed: a number from 1 to 100. -->
  <Parameter name="interpolation: penalty exponent" type="double" value="1.5"/>
  <!-- Under the ratio rule, a second point must bring the functional down to this share. Allowed: a number from 0 to 1. -->
  <Parameter name="interpolation: second point ratio" type="double" value="0.7"/>
  <!-- The same for each further point. Allowed: a number from 0 to 1. -->
  <Parameter name="interpolation: further point ratio" type="double" value="0.4"/>
  <!-- No third point is sought once the functional is below this multiple of the row's squared residuals. Allowed: a number from 0 to 1e+06. -->
  <Parameter name="interpolation: tolerance" type="double" value="3"/>
  <!-- The price of a unit weight, as a multiple of the row's squared residuals. Allowed: a number from 0 to 1e+06. -->
  <Parameter name="interpolation: ridge" type="double" value="0.5"/>
  <!-- The most bootstrap cycles; 0 builds the levels in one pass. Allowed: an integer from 0 to 100. -->
  <Parameter name="bootstrap: cycles" type="int" value="2"/>
  <!-- The shape of a bootstrap cycle. Allowed: "V" or "W". -->
  <Parameter name="bootstrap: shape" type="string" value="V"/>
  <!-- Test vectors that the multilevel eigensolver adds in a bootstrap cycle. Allowed: an integer from 0 to 64. -->
  <Parameter name="bootstrap: eigenvectors" type="int" value="8"/>
  <!-- If positive, one plain pass comes first, and bootstrap cycles run only while the measured rate is above this. If 0, all of them run. Allowed: a number from 0 to 1. -->
  <Parameter name="bootstrap: target rate" type="double" value="0.85"/>
  <!-- Where the outlook is poor, a rich cycle fits up to so many points in each row to far smoother vectors, and smooths once more. 0 forbids it, as do a target rate of 0 and a caliber or search of your own. Allowed: an integer from 0 to 16. -->
  <Parameter name="bootstrap: rich caliber" type="int" value="8"/>
  <!-- Cycles that measure the rate. The test ends sooner if the rate is below a fifth of the target. Allowed: an integer from 2 to 1000. -->
  <Parameter name="bootstrap: test cycles" type="int" value="3"/>
</ParameterList>
