module callbacks
  use, intrinsic :: iso_fortran_env, only: real64
  implicit none
  integer :: open_stages = 0
  logical :: saw_apply = .false.
contains
  logical function stops_after_two(iteration, residual)
    integer, intent(in) :: iteration
    real(real64), intent(in) :: residual
    stops_after_two = iteration == 2 .and. residual > 0
  end function

  subroutine count_stage(stage, is_beginning)
    character(len=*), intent(in) :: stage
    logical, intent(in) :: is_beginning
    open_stages = open_stages + merge(1, -1, is_beginning)
    saw_apply = saw_apply .or. stage == "apply"
  end subroutine
end module

! The example covers mpi_f08, so this takes the older module. The matrix is the Laplacian on a line.
program module_test
  use, intrinsic :: iso_c_binding, only: c_loc, c_null_ptr
  use, intrinsic :: iso_fortran_env, only: int64, real64
  use mpi
  use loxos
  use callbacks
  implicit none

  integer, parameter :: rows = 700
  integer :: rank, ranks, first, n, status, ignored
  integer, allocatable :: offsets(:), columns(:)
  real(real64), allocatable :: values(:)
  real(real64) :: exact(rows), ones(rows)
  character(len=32) :: argument
  type(loxos_solver) :: solver

  call get_command_argument(1, argument)
  if (argument == "without-status") call loxos_create(MPI_COMM_WORLD, solver)
  call loxos_create(MPI_COMM_WORLD, solver, status)
  call expect_error("MPI is not running")
  call loxos_setup(solver, status)
  call expect_error("`solver` is null")

  call MPI_Init(ignored)
  call MPI_Comm_rank(MPI_COMM_WORLD, rank, ignored)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks, ignored)
  call assemble()
  call loxos_create(MPI_COMM_WORLD, solver)
  call test_parameters()
  call test_bad_matrices()
  call test_solves()
  call test_associated_sections()
  call test_rounding()
  call test_callbacks()
  call test_inspection()
  call loxos_destroy(solver)
  call test_serial()
  call MPI_Finalize(ignored)

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(len=*), intent(in) :: what
    if (.not. holds) error stop "failed: "//what
  end subroutine

  subroutine expect_error(phrase)
    character(len=*), intent(in) :: phrase
    character(len=:), allocatable :: message
    message = loxos_error_message()
    call expect(status == LOXOS_BAD_INPUT .and. index(message, phrase) > 0, phrase//" in "//message)
  end subroutine

  subroutine assemble()
    integer :: i, j
    first = rank*rows
    n = ranks*rows
    ones = 1
    offsets = [1]
    allocate (columns(0), values(0))
    do i = first + 1, first + rows
      do j = max(i - 1, 1), min(i + 1, n)
        columns = [columns, j]
        values = [values, merge(2.0_real64, -1.0_real64, i == j)]
      end do
      offsets = [offsets, size(columns) + 1]
      exact(i - first) = i*(n + 1 - i)/2.0_real64
    end do
  end subroutine

  logical function is_near(x, y)
    real(real64), intent(in) :: x(:), y(:)
    is_near = maxval(abs(x - y)) < 1e-6_real64*maxval(abs(y))
  end function

  subroutine test_parameters()
    character(len=:), allocatable :: name, value, meaning
    character(len=20) :: padded = "max levels"
    call loxos_set_parameter(solver, padded, " 50 ")
    call loxos_set_parameter(solver, "max level", "50", status)
    call expect_error('Did you mean "max levels"')
    call loxos_get_parameter(solver, 1, name, value, meaning)
    call expect(name == "preset" .and. len(value) == 7 .and. len(meaning) > 0, "the first parameter")
    call loxos_get_parameter(solver, 1000, name, value, meaning)
    call expect(len(name) == 0, "no name past the last parameter")
  end subroutine

  ! Only the last rank is at fault, yet all must hear of it.
  subroutine test_bad_matrices()
    integer :: last
    last = merge(1, 0, rank == ranks - 1)
    call loxos_set_matrix(solver, offsets - last, columns, values, status)
    call expect_error("do not start at 1")
    call loxos_set_matrix(solver, offsets, columns - merge(n, 0, last == 1), values, status)
    call expect_error("columns must be from 1 to")
    call loxos_set_matrix(solver, offsets, columns(:size(columns) - last), values, status)
    call expect_error("columns, or too few")
    call loxos_set_matrix(solver, offsets, columns, merge(0.0_real64, values, columns == 7 .and. values > 0))
    call loxos_setup(solver, status)
    call expect_error("global row 7 ")
    call loxos_update_values(solver, values(:size(values) - last), status)
    call expect_error("values, or too few")
  end subroutine

  subroutine test_solves()
    real(real64) :: x(rows), y(rows), block(rows + 5, 3), strided(2, rows), figure
    type(loxos_result) :: result
    call loxos_set_matrix(solver, int(offsets, int64), int(columns, int64), values)
    call loxos_set_near_null_vectors(solver, ones)
    call loxos_setup(solver)
    strided = 0
    call loxos_solve(solver, ones, strided(2, :), result=result)
    call expect(result%converged .and. result%relative_residual <= 1e-8_real64, "convergence")
    call expect(is_near(strided(2, :), exact), "the solution in an array section")

    call loxos_update_values(solver, 2*values)
    block = 0
    call loxos_solve(solver, spread(ones, 2, 3), block)
    call expect(is_near(block(:rows, 3), exact/2) .and. all(abs(block(rows + 1:, :)) <= 0), "a padded block")
    call loxos_solve(solver, spread(ones, 2, 4), block, status=status)
    call expect_error("vectors must not be null")
    call loxos_solve(solver, ones, x(:rows - merge(1, 0, rank == 0)), status=status)
    call expect_error("at least the rank's rows")

    call loxos_apply(solver, ones, x)
    call loxos_apply_transposed(solver, ones, y)
    call expect(is_near(x, y) .and. all(x > 0), "a symmetric cycle")
    call loxos_apply_on_device(solver, 1, c_null_ptr, rows, c_null_ptr, rows, status)
    call expect_error("must not be null")
    call loxos_apply_transposed_on_device(solver, 1, c_null_ptr, rows, c_null_ptr, rows, status)
    call expect_error("must not be null")
    if (.not. loxos_has_gpu()) then
      block
        real(real64), allocatable, target :: both(:)
        both = ones
        call loxos_apply_transposed_on_device(solver, 1, c_loc(both), rows, c_loc(both), rows)
        call expect(is_near(both, y), "vectors in the default space")
      end block
    end if
    call loxos_get_summary_value(solver, "strategy", figure)
    call expect(nint(figure) == LOXOS_STRATEGY_PLAIN, "the strategy")
  end subroutine

  subroutine test_associated_sections()
    real(real64) :: w(3, rows), block(2, rows, 3), entries(2, size(values))
    integer :: indices(2, size(columns))
    w(1, :) = 1
    w(2, :) = 0
    w(3, :) = -7
    entries(1, :) = values
    entries(2, :) = 0
    indices(1, :) = columns
    indices(2, :) = 0
    associate (b => w(1, :), x => w(2, :), a => entries(1, :), j => indices(1, :))
      call loxos_set_matrix(solver, offsets, j, a)
      call loxos_update_values(solver, a)
      call loxos_solve(solver, b, x)
    end associate
    call expect(is_near(w(2, :), exact), "the solution in an associated section")
    call expect(all(abs(w(1, :) - 1) <= 0) .and. all(abs(w(3, :) + 7) <= 0), "its neighbours in memory")
    block(1, :, :) = 1
    block(2, :, :) = 0
    associate (x => block(1, :, :), y => block(2, :, :))
      call loxos_apply(solver, x, y)
      call loxos_project_onto_range(solver, x)
    end associate
    call loxos_apply(solver, ones, w(2, :))
    call expect(is_near(block(2, :, 3), w(2, :)) .and. all(abs(block(1, :, :) - 1) <= 0), "an associated block")
  end subroutine

  subroutine test_rounding()
    real(real64) :: x(rows)
    type(loxos_result) :: result
    x = 0
    call loxos_solve(solver, ones/3, x, tolerance=1e-15_real64, result=result)
    call expect(result%converged .and. result%limited_by_rounding, "a solve that rounding limits")
    call loxos_solve(solver, ones/3, x, result=result)
    call expect(result%converged .and. .not. result%limited_by_rounding, "a solve that it does not")
  end subroutine

  subroutine test_callbacks()
    real(real64) :: x(rows)
    type(loxos_result) :: result
    x = 0
    call loxos_set_monitor(solver, stops_after_two)
    call loxos_solve(solver, sin(exact), x, tolerance=1e-30_real64, result=result, status=status)
    call expect(status == LOXOS_NOT_CONVERGED .and. result%iterations == 2, "a solve that the monitor stops")
    call loxos_set_monitor(solver)
    call loxos_watch_stages(count_stage)
    call loxos_apply(solver, ones, x)
    call loxos_watch_stages()
    call expect(saw_apply .and. open_stages == 0, "the stages")
  end subroutine

  subroutine test_inspection()
    type(loxos_level) :: level
    real(real64) :: modes(rows, 2), peak
    real(real64), allocatable :: rates(:)
    call loxos_get_level(solver, 1, level)
    call expect(all(level%A%offsets == offsets) .and. level%row_numbers(1) == first + 1, "the finest rows")
    call expect(sum(level%A%columns) == sum(int(columns, int64)), "the finest columns")
    call expect(size(level%P%offsets) == rows + 1 .and. minval(level%P%columns) >= 1, "the interpolation")
    call expect(minval(level%coarse_points) > first .and. maxval(level%coarse_points) <= first + rows, "coarse points")
    call loxos_get_level(solver, 0, level, status)
    call expect_error("the level must be")
    call loxos_get_slow_modes(solver, modes, rates)
    call MPI_Allreduce(maxval(modes(:, 2)), peak, 1, MPI_DOUBLE_PRECISION, MPI_MAX, MPI_COMM_WORLD, ignored)
    call expect(abs(peak - 1) <= 0 .and. rates(1) >= rates(2) .and. rates(1) < 1, "the slow modes")
  end subroutine

  subroutine test_serial()
    real(real64) :: x(2) = 0
    call loxos_create_serial(solver)
    call loxos_set_matrix(solver, [1, 2, 3], [1, 2], [2.0_real64, 4.0_real64])
    call loxos_setup(solver)
    call loxos_solve(solver, ones(:2), x)
    call expect(is_near(x, [0.5_real64, 0.25_real64]), "a solver for this process alone")
    call loxos_destroy(solver)
  end subroutine

end program
