<!-- For example_belos, and for the params option of loxos solve. -->
<ParameterList>
  <ParameterList name="Loxos">
    <Parameter name="verbosity" type="string" value="low"/>
    <Parameter name="coarse: max size" type="int" value="100"/>
  </ParameterList>
  <ParameterList name="Belos">
    <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
    <Parameter name="Maximum Iterations" type="int" value="40"/>
  </ParameterList>
</ParameterList>
