! Built together with the module's sources, with the options that put all automatic arrays on the stack. Each array
! here is larger than the usual stack.
program stack_test
  use, intrinsic :: iso_fortran_env, only: real64
  use loxos
  implicit none

  integer, parameter :: rows = 1500000
  integer, allocatable :: indices(:)
  real(real64), allocatable :: values(:, :), x(:, :)
  type(loxos_solver) :: solver
  type(loxos_level) :: level
  integer :: i

  allocate (indices(rows + 1), values(2, rows), x(2, rows))
  do i = 1, rows + 1
    indices(i) = i
  end do
  values = 4
  x = 0
  call loxos_create_serial(solver)
  call loxos_set_matrix(solver, indices, indices(:rows), values(1, :))
  call loxos_setup(solver)
  call loxos_solve(solver, values(1, :), x(1, :))
  call loxos_get_level(solver, 1, level)
  call loxos_destroy(solver)
  if (abs(x(1, rows) - 1) > 1e-8_real64) error stop "the solution"
  if (level%A%columns(rows) /= rows .or. abs(level%A%values(rows) - 4) > 1e-8_real64) error stop "the level"
end program
