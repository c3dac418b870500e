<!-- For example_two_temperatures, which sets "Preconditioner Type" to each of the two below. -->
<ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Block GMRES"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Block GMRES">
          <Parameter name="Convergence Tolerance" type="double" value="1e-8"/>
          <Parameter name="Maximum Iterations" type="int" value="300"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="Loxos">
      <Parameter name="number of equations" type="int" value="2"/>
      <Parameter name="coarse: max fill" type="double" value="0"/>
    </ParameterList>
    <ParameterList name="Teko">
      <Parameter name="Inverse Type" type="string" value="Each species in turn"/>
      <ParameterList name="Inverse Factory Library">
        <ParameterList name="Each species in turn">
          <Parameter name="Type" type="string" value="Block Gauss-Seidel"/>
          <Parameter name="Inverse Type" type="string" value="One cycle"/>
        </ParameterList>
        <ParameterList name="One cycle">
          <Parameter name="Type" type="string" value="Loxos"/>
          <Parameter name="coarse: max fill" type="double" value="0"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>
</ParameterList>
