! The Fortran interface of Loxos. Each routine does what the function of its name in loxos.h does, with these changes.
!
! - Offsets, columns, levels and parameters count from 1, as do the rows in messages.
! - Sizes come from the arrays. Vectors are x(:), or x(:, :) with one in each column, and may be longer than the rows.
! - Each routine ends with an optional `status`. Without it, an error prints its cause and stops the program.
!
!     type(loxos_solver) :: solver
!     call loxos_create(MPI_COMM_WORLD, solver)
!     call loxos_set_matrix(solver, offsets, columns, values)
!     call loxos_setup(solver)
!     call loxos_solve(solver, b, x, tolerance=1d-8)
!     call loxos_destroy(solver)
module loxos
  use, intrinsic :: iso_fortran_env, only: error_unit
  use mpi_f08, only: MPI_Comm
  use loxos_arrays
  use loxos_c
  implicit none
  private

  public :: loxos_error_message, loxos_create, loxos_create_serial, loxos_destroy, loxos_set_parameter, &
            loxos_get_parameter, loxos_set_matrix, loxos_set_near_null_vectors, loxos_setup, loxos_update_values, &
            loxos_apply, loxos_apply_transposed, loxos_solve, loxos_set_monitor, loxos_get_slow_modes, &
            loxos_get_level, loxos_get_summary_value, loxos_get_summary_text, loxos_watch_stages, &
            loxos_apply_on_device, loxos_apply_transposed_on_device, loxos_has_gpu, loxos_project_onto_range, &
            loxos_monitor, loxos_watcher

  integer, parameter, public :: LOXOS_SUCCESS = 0, LOXOS_BAD_INPUT = 1, LOXOS_OUT_OF_MEMORY = 2, &
                                LOXOS_INTERNAL_ERROR = 3, LOXOS_NOT_CONVERGED = 4
  integer, parameter, public :: LOXOS_STRATEGY_PLAIN = 1, LOXOS_STRATEGY_RICH = 2, LOXOS_STRATEGY_DIRECT = 3
  integer, parameter, public :: LOXOS_PRECISION_SINGLE = 1, LOXOS_PRECISION_DOUBLE = 2

  abstract interface
    ! It returns true to stop the solve.
    logical function loxos_monitor(iteration, residual)
      import
      integer, intent(in) :: iteration
      real(c_double), intent(in) :: residual
    end function

    subroutine loxos_watcher(stage, is_beginning)
      character(len=*), intent(in) :: stage
      logical, intent(in) :: is_beginning
    end subroutine
  end interface

  type :: solver_state
    integer :: rows = 0
    integer(c_int64_t) :: entries = 0
    procedure(loxos_monitor), pointer, nopass :: monitor => null()
  end type

  ! A handle: its copies stand for the same solver.
  type, public :: loxos_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    type(solver_state), pointer :: state => null()
  end type

  type, public :: loxos_result
    logical :: converged = .false.
    integer :: iterations = 0
    real(c_double) :: relative_residual = 1, estimated_error = 1
    logical :: limited_by_rounding = .false.
    real(c_double) :: scaled_residual = 1
  end type

  type, public :: loxos_rows
    integer(c_int64_t), allocatable :: offsets(:), columns(:)
    real(c_double), allocatable :: values(:)
  end type

  type, public :: loxos_level
    integer(c_int64_t), allocatable :: row_numbers(:), coarse_points(:)
    type(loxos_rows) :: A, P
  end type

  ! It takes a communicator of the module mpi, or one of mpi_f08.
  interface loxos_create
    module procedure create_from_handle, create_from_type
  end interface

  ! Row i has the entries offsets(i) to offsets(i + 1) - 1, so there is one offset more than this rank has rows.
  interface loxos_set_matrix
    module procedure set_matrix_i32, set_matrix_i64
  end interface

  procedure(loxos_watcher), pointer :: stage_watcher => null()

contains

  function loxos_error_message() result(message)
    character(len=:), allocatable :: message
    message = copy_of_text(c_error_message())
  end function

  subroutine create_from_handle(comm, solver, status)
    integer, intent(in) :: comm
    type(loxos_solver), intent(out) :: solver
    integer, intent(out), optional :: status
    integer(c_int) :: code
    code = c_create_from_fortran(int(comm, c_int), solver%handle)
    call finish_creation(code, solver, status)
  end subroutine

  subroutine create_from_type(comm, solver, status)
    type(MPI_Comm), intent(in) :: comm
    type(loxos_solver), intent(out) :: solver
    integer, intent(out), optional :: status
    call create_from_handle(comm%MPI_VAL, solver, status)
  end subroutine

  subroutine loxos_create_serial(solver, status)
    type(loxos_solver), intent(out) :: solver
    integer, intent(out), optional :: status
    integer(c_int) :: code
    code = c_create_serial(solver%handle)
    call finish_creation(code, solver, status)
  end subroutine

  subroutine loxos_destroy(solver, status)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(out), optional :: status
    call report(c_destroy(solver%handle), status)
    solver%handle = c_null_ptr
    if (associated(solver%state)) deallocate (solver%state)
  end subroutine

  subroutine loxos_set_parameter(solver, name, value, status)
    type(loxos_solver), intent(inout) :: solver
    character(len=*), intent(in) :: name, value
    integer, intent(out), optional :: status
    call report(c_set_parameter(solver%handle, trim(name)//c_null_char, trim(adjustl(value))//c_null_char), status)
  end subroutine

  ! Past the last parameter, the name is empty.
  subroutine loxos_get_parameter(solver, index, name, value, meaning, status)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(in) :: index
    character(len=:), allocatable, intent(out) :: name, value, meaning
    integer, intent(out), optional :: status
    type(c_ptr) :: texts(3)
    integer(c_int) :: code
    code = c_get_parameter(solver%handle, int(index - 1, c_int), texts(1), texts(2), texts(3))
    if (code /= LOXOS_SUCCESS) texts = c_null_ptr
    name = copy_of_text(texts(1))
    value = copy_of_text(texts(2))
    meaning = copy_of_text(texts(3))
    call report(code, status)
  end subroutine

  subroutine set_matrix_i32(solver, offsets, columns, values, status)
    type(loxos_solver), intent(inout) :: solver
    integer(c_int32_t), intent(in), target :: offsets(:), columns(:)
    real(c_double), intent(in), target :: values(:)
    integer, intent(out), optional :: status
    integer(c_int32_t), allocatable, target :: offsets_copy(:), columns_copy(:)
    real(c_double), allocatable, target :: values_copy(:, :)
    integer(c_int64_t) :: entries
    integer(c_int) :: code
    entries = 0
    if (size(offsets) > 0) entries = offsets(size(offsets)) - 1
    code = c_set_matrix_i32(solver%handle, size(offsets, kind=c_int32_t) - 1, &
                            address_of_list(offsets, 0_c_int64_t, offsets_copy), &
                            address_of_list(columns, entries, columns_copy), &
                            address_of_list(values, entries, values_copy))
    if (code == LOXOS_SUCCESS) call remember_shape(solver, size(offsets) - 1, entries)
    call report(code, status)
  end subroutine

  subroutine set_matrix_i64(solver, offsets, columns, values, status)
    type(loxos_solver), intent(inout) :: solver
    integer(c_int64_t), intent(in), target :: offsets(:), columns(:)
    real(c_double), intent(in), target :: values(:)
    integer, intent(out), optional :: status
    integer(c_int64_t), allocatable, target :: offsets_copy(:), columns_copy(:)
    real(c_double), allocatable, target :: values_copy(:, :)
    integer(c_int64_t) :: entries
    integer(c_int) :: code
    entries = 0
    if (size(offsets) > 0) entries = offsets(size(offsets)) - 1
    code = c_set_matrix_i64(solver%handle, size(offsets, kind=c_int64_t) - 1, &
                            address_of_list(offsets, 0_c_int64_t, offsets_copy), &
                            address_of_list(columns, entries, columns_copy), &
                            address_of_list(values, entries, values_copy))
    if (code == LOXOS_SUCCESS) call remember_shape(solver, size(offsets) - 1, entries)
    call report(code, status)
  end subroutine

  subroutine loxos_set_near_null_vectors(solver, vectors, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(in), target :: vectors(..)
    integer, intent(out), optional :: status
    real(c_double), allocatable, target :: copy(:, :)
    call report(c_set_near_null_vectors(solver%handle, count_of(vectors), &
                                        address_of(solver, vectors, count_of(vectors), copy), stride_of(vectors)), &
                status)
  end subroutine

  subroutine loxos_setup(solver, status)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(out), optional :: status
    call report(c_setup(solver%handle), status)
  end subroutine

  subroutine loxos_update_values(solver, values, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(in), target :: values(:)
    integer, intent(out), optional :: status
    type(solver_state) :: state
    real(c_double), allocatable, target :: copy(:, :)
    state = state_of(solver)
    call report(c_update_values(solver%handle, address_of_list(values, state%entries, copy)), status)
  end subroutine

  subroutine loxos_apply(solver, x, y, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(in), target :: x(..)
    real(c_double), intent(inout), target :: y(..)
    integer, intent(out), optional :: status
    call apply_by(c_apply, solver, x, y, status)
  end subroutine

  subroutine loxos_apply_transposed(solver, x, y, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(in), target :: x(..)
    real(c_double), intent(inout), target :: y(..)
    integer, intent(out), optional :: status
    call apply_by(c_apply_transposed, solver, x, y, status)
  end subroutine

  subroutine apply_by(application, solver, x, y, status)
    procedure(c_apply) :: application
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(in), target :: x(..)
    real(c_double), intent(inout), target :: y(..)
    integer, intent(out), optional :: status
    real(c_double), allocatable, target :: x_copy(:, :), y_copy(:, :)
    integer(c_int) :: code
    code = application(solver%handle, count_of(x), address_of(solver, x, count_of(x), x_copy), stride_of(x), &
                       address_of(solver, y, count_of(x), y_copy), stride_of(y))
    call copy_back(y_copy, y)
    call report(code, status)
  end subroutine

  subroutine loxos_project_onto_range(solver, vectors, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(inout), target :: vectors(..)
    integer, intent(out), optional :: status
    real(c_double), allocatable, target :: copy(:, :)
    integer(c_int) :: code
    code = c_project_onto_range(solver%handle, count_of(vectors), &
                                address_of(solver, vectors, count_of(vectors), copy), stride_of(vectors))
    call copy_back(copy, vectors)
    call report(code, status)
  end subroutine

  ! x and y are addresses on the device, as c_loc gives them under OpenACC's host_data or OpenMP's use_device_addr.
  subroutine loxos_apply_on_device(solver, count, x, x_stride, y, y_stride, status)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(in) :: count, x_stride, y_stride
    type(c_ptr), intent(in) :: x, y
    integer, intent(out), optional :: status
    call report(c_apply_on_device(solver%handle, int(count, c_int), x, int(x_stride, c_int64_t), y, &
                                  int(y_stride, c_int64_t)), status)
  end subroutine

  subroutine loxos_apply_transposed_on_device(solver, count, x, x_stride, y, y_stride, status)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(in) :: count, x_stride, y_stride
    type(c_ptr), intent(in) :: x, y
    integer, intent(out), optional :: status
    call report(c_apply_transposed_on_device(solver%handle, int(count, c_int), x, int(x_stride, c_int64_t), y, &
                                             int(y_stride, c_int64_t)), status)
  end subroutine

  logical function loxos_has_gpu()
    loxos_has_gpu = c_has_gpu() /= 0
  end function

  ! x holds the initial guess. By default the tolerance is 1e-8, and there are at most 500 iterations.
  subroutine loxos_solve(solver, b, x, tolerance, max_iterations, result, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(in), target :: b(..)
    real(c_double), intent(inout), target :: x(..)
    real(c_double), intent(in), optional :: tolerance
    integer, intent(in), optional :: max_iterations
    type(loxos_result), intent(out), optional :: result
    integer, intent(out), optional :: status
    real(c_double), allocatable, target :: b_copy(:, :), x_copy(:, :)
    type(c_result) :: outcome
    real(c_double) :: goal
    integer(c_int) :: limit, code
    goal = 1e-8_c_double
    limit = 500
    if (present(tolerance)) goal = tolerance
    if (present(max_iterations)) limit = int(max_iterations, c_int)
    code = c_solve(solver%handle, count_of(b), address_of(solver, b, count_of(b), b_copy), stride_of(b), &
                   address_of(solver, x, count_of(b), x_copy), stride_of(x), goal, limit, outcome)
    call copy_back(x_copy, x)
    if (present(result)) then
      result = loxos_result(outcome%converged /= 0, outcome%iterations, outcome%relative_residual, &
                            outcome%estimated_error, outcome%limited_by_rounding /= 0, outcome%scaled_residual)
    end if
    call report(code, status)
  end subroutine

  ! Leaving out the monitor ends that.
  subroutine loxos_set_monitor(solver, monitor, status)
    type(loxos_solver), intent(inout) :: solver
    procedure(loxos_monitor), optional :: monitor
    integer, intent(out), optional :: status
    if (present(monitor) .and. associated(solver%state)) then
      solver%state%monitor => monitor
      call report(c_set_monitor(solver%handle, c_funloc(call_monitor), c_loc(solver%state)), status)
    else
      call report(c_set_monitor(solver%handle, c_null_funptr, c_null_ptr), status)
    end if
  end subroutine

  ! It finds as many modes as `modes` has columns.
  subroutine loxos_get_slow_modes(solver, modes, rates, status)
    type(loxos_solver), intent(inout) :: solver
    real(c_double), intent(inout), target :: modes(..)
    real(c_double), allocatable, intent(out), optional :: rates(:)
    integer, intent(out), optional :: status
    real(c_double), allocatable :: found(:)
    real(c_double), allocatable, target :: copy(:, :)
    integer(c_int) :: code
    allocate (found(count_of(modes)), source=0.0_c_double)
    code = c_get_slow_modes(solver%handle, count_of(modes), address_of(solver, modes, count_of(modes), copy), &
                            stride_of(modes), found)
    call copy_back(copy, modes)
    call report(code, status)
    if (present(rates)) call move_alloc(found, rates)
  end subroutine

  ! Level 1 is the finest. The arrays are copies.
  subroutine loxos_get_level(solver, index, level, status)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(in) :: index
    type(loxos_level), intent(out) :: level
    integer, intent(out), optional :: status
    type(c_level) :: found
    integer(c_int) :: code
    code = c_get_level(solver%handle, int(index - 1, c_int), found)
    if (code == LOXOS_SUCCESS) then
      call copy_indices(found%row_numbers, found%A%count, level%row_numbers)
      call copy_indices(found%coarse_points, found%coarse_count, level%coarse_points)
      call copy_rows(found%A, level%A)
      call copy_rows(found%P, level%P)
    end if
    call report(code, status)
  end subroutine

  subroutine loxos_get_summary_value(solver, name, value, status)
    type(loxos_solver), intent(in) :: solver
    character(len=*), intent(in) :: name
    real(c_double), intent(out) :: value
    integer, intent(out), optional :: status
    value = 0
    call report(c_get_summary_value(solver%handle, trim(name)//c_null_char, value), status)
  end subroutine

  subroutine loxos_get_summary_text(solver, text, status)
    type(loxos_solver), intent(in) :: solver
    character(len=:), allocatable, intent(out) :: text
    integer, intent(out), optional :: status
    type(c_ptr) :: found
    found = c_null_ptr
    call report(c_get_summary_text(solver%handle, found), status)
    text = copy_of_text(found)
  end subroutine

  ! All threads that watch share the last `notify` given. Leaving it out ends the calling thread's watch.
  subroutine loxos_watch_stages(notify, status)
    procedure(loxos_watcher), optional :: notify
    integer, intent(out), optional :: status
    if (present(notify)) then
      stage_watcher => notify
      call report(c_watch_stages(c_funloc(call_watcher)), status)
    else
      call report(c_watch_stages(c_null_funptr), status)
    end if
  end subroutine

  subroutine report(code, status)
    integer(c_int), intent(in) :: code
    integer, intent(out), optional :: status
    if (present(status)) then
      status = code
    else if (code /= LOXOS_SUCCESS) then
      write (error_unit, "(a)") loxos_error_message()
      error stop 1
    end if
  end subroutine

  subroutine finish_creation(code, solver, status)
    integer(c_int), intent(in) :: code
    type(loxos_solver), intent(inout) :: solver
    integer, intent(out), optional :: status
    if (code /= LOXOS_SUCCESS) then
      call report(code, status)
    else
      allocate (solver%state)
      call report(c_set_index_base(solver%handle, 1_c_int), status)
    end if
  end subroutine

  subroutine remember_shape(solver, rows, entries)
    type(loxos_solver), intent(inout) :: solver
    integer, intent(in) :: rows
    integer(c_int64_t), intent(in) :: entries
    solver%state%rows = rows
    solver%state%entries = entries
  end subroutine

  ! A solver that was never created has the default state, and the C interface reports its null handle.
  type(solver_state) function state_of(solver)
    type(loxos_solver), intent(in) :: solver
    state_of = solver_state()
    if (associated(solver%state)) state_of = solver%state
  end function

  integer(c_int) function count_of(vectors)
    real(c_double), intent(in) :: vectors(..)
    count_of = 1
    if (rank(vectors) == 2) count_of = size(vectors, 2, c_int)
  end function

  integer(c_int64_t) function stride_of(vectors)
    real(c_double), intent(in) :: vectors(..)
    stride_of = 0
    if (rank(vectors) == 1 .or. rank(vectors) == 2) stride_of = size(vectors, 1, c_int64_t)
  end function

  type(c_ptr) function address_of(solver, vectors, count, copy)
    type(loxos_solver), intent(in) :: solver
    real(c_double), intent(in), target :: vectors(..)
    integer(c_int), intent(in) :: count
    real(c_double), allocatable, intent(out), target :: copy(:, :)
    type(solver_state) :: state
    state = state_of(solver)
    address_of = c_null_ptr
    if (stride_of(vectors) >= state%rows .and. count_of(vectors) >= count) then
      address_of = address_of_vectors(vectors, copy)
    end if
  end function

  subroutine copy_rows(rows, copy)
    type(c_rows), intent(in) :: rows
    type(loxos_rows), intent(out) :: copy
    call copy_indices(rows%offsets, rows%count + 1, copy%offsets)
    call copy_indices(rows%columns, copy%offsets(rows%count + 1) - 1, copy%columns)
    call copy_values(rows%values, copy%offsets(rows%count + 1) - 1, copy%values)
  end subroutine

  integer(c_int) function call_monitor(context, iteration, residual) bind(c, name="")
    type(c_ptr), value :: context
    integer(c_int), value :: iteration
    real(c_double), value :: residual
    type(solver_state), pointer :: state
    call c_f_pointer(context, state)
    call_monitor = merge(1, 0, state%monitor(int(iteration), residual))
  end function

  subroutine call_watcher(stage, is_beginning) bind(c, name="")
    type(c_ptr), value :: stage
    integer(c_int), value :: is_beginning
    call stage_watcher(copy_of_text(stage), is_beginning /= 0)
  end subroutine

end module
