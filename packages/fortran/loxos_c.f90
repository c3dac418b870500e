! The declarations of loxos.h as they are, and the conversions of strings and arrays. Users need only the module loxos.
module loxos_c
  use, intrinsic :: iso_c_binding
  implicit none

  type, bind(c) :: c_result
    integer(c_int) :: converged = 0, iterations = 0
    real(c_double) :: relative_residual = 1, estimated_error = 1
    integer(c_int) :: limited_by_rounding = 0
    real(c_double) :: scaled_residual = 1
  end type

  type, bind(c) :: c_rows
    integer(c_int64_t) :: count
    type(c_ptr) :: offsets, columns, values
  end type

  type, bind(c) :: c_level
    type(c_ptr) :: row_numbers
    type(c_rows) :: A, P
    integer(c_int64_t) :: coarse_count
    type(c_ptr) :: coarse_points
  end type

  interface
    type(c_ptr) function c_error_message() bind(c, name="loxos_error_message")
      import
    end function

    integer(c_int) function c_create_from_fortran(handle, solver) bind(c, name="loxos_create_from_fortran")
      import
      integer(c_int), value :: handle
      type(c_ptr), intent(out) :: solver
    end function

    integer(c_int) function c_create_serial(solver) bind(c, name="loxos_create_serial")
      import
      type(c_ptr), intent(out) :: solver
    end function

    integer(c_int) function c_destroy(solver) bind(c, name="loxos_destroy")
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_set_parameter(solver, name, text) bind(c, name="loxos_set_parameter")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*), text(*)
    end function

    integer(c_int) function c_get_parameter(solver, index, name, text, meaning) bind(c, name="loxos_get_parameter")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: index
      type(c_ptr), intent(out) :: name, text, meaning
    end function

    integer(c_int) function c_set_index_base(solver, base) bind(c, name="loxos_set_index_base")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: base
    end function

    integer(c_int) function c_set_matrix_i32(solver, rows, offsets, columns, values) &
        bind(c, name="loxos_set_matrix_i32")
      import
      type(c_ptr), value :: solver, offsets, columns, values
      integer(c_int32_t), value :: rows
    end function

    integer(c_int) function c_set_matrix_i64(solver, rows, offsets, columns, values) &
        bind(c, name="loxos_set_matrix_i64")
      import
      type(c_ptr), value :: solver, offsets, columns, values
      integer(c_int64_t), value :: rows
    end function

    integer(c_int) function c_set_near_null_vectors(solver, count, vectors, stride) &
        bind(c, name="loxos_set_near_null_vectors")
      import
      type(c_ptr), value :: solver, vectors
      integer(c_int), value :: count
      integer(c_int64_t), value :: stride
    end function

    integer(c_int) function c_setup(solver) bind(c, name="loxos_setup")
      import
      type(c_ptr), value :: solver
    end function

    integer(c_int) function c_update_values(solver, values) bind(c, name="loxos_update_values")
      import
      type(c_ptr), value :: solver, values
    end function

    integer(c_int) function c_apply(solver, count, x, x_stride, y, y_stride) bind(c, name="loxos_apply")
      import
      type(c_ptr), value :: solver, x, y
      integer(c_int), value :: count
      integer(c_int64_t), value :: x_stride, y_stride
    end function

    integer(c_int) function c_apply_transposed(solver, count, x, x_stride, y, y_stride) &
        bind(c, name="loxos_apply_transposed")
      import
      type(c_ptr), value :: solver, x, y
      integer(c_int), value :: count
      integer(c_int64_t), value :: x_stride, y_stride
    end function

    integer(c_int) function c_project_onto_range(solver, count, vectors, stride) &
        bind(c, name="loxos_project_onto_range")
      import
      type(c_ptr), value :: solver, vectors
      integer(c_int), value :: count
      integer(c_int64_t), value :: stride
    end function

    integer(c_int) function c_apply_on_device(solver, count, x, x_stride, y, y_stride) &
        bind(c, name="loxos_apply_on_device")
      import
      type(c_ptr), value :: solver, x, y
      integer(c_int), value :: count
      integer(c_int64_t), value :: x_stride, y_stride
    end function

    integer(c_int) function c_apply_transposed_on_device(solver, count, x, x_stride, y, y_stride) &
        bind(c, name="loxos_apply_transposed_on_device")
      import
      type(c_ptr), value :: solver, x, y
      integer(c_int), value :: count
      integer(c_int64_t), value :: x_stride, y_stride
    end function

    integer(c_int) function c_has_gpu() bind(c, name="loxos_has_gpu")
      import
    end function

    integer(c_int) function c_solve(solver, count, b, b_stride, x, x_stride, tolerance, max_iterations, outcome) &
        bind(c, name="loxos_solve")
      import
      type(c_ptr), value :: solver, b, x
      integer(c_int), value :: count, max_iterations
      integer(c_int64_t), value :: b_stride, x_stride
      real(c_double), value :: tolerance
      type(c_result), intent(inout) :: outcome
    end function

    integer(c_int) function c_set_monitor(solver, monitor, context) bind(c, name="loxos_set_monitor")
      import
      type(c_ptr), value :: solver, context
      type(c_funptr), value :: monitor
    end function

    integer(c_int) function c_get_slow_modes(solver, count, modes, stride, rates) bind(c, name="loxos_get_slow_modes")
      import
      type(c_ptr), value :: solver, modes
      integer(c_int), value :: count
      integer(c_int64_t), value :: stride
      real(c_double), intent(inout) :: rates(*)
    end function

    integer(c_int) function c_get_level(solver, index, level) bind(c, name="loxos_get_level")
      import
      type(c_ptr), value :: solver
      integer(c_int), value :: index
      type(c_level), intent(out) :: level
    end function

    integer(c_int) function c_get_summary_value(solver, name, figure) bind(c, name="loxos_get_summary_value")
      import
      type(c_ptr), value :: solver
      character(kind=c_char), intent(in) :: name(*)
      real(c_double), intent(inout) :: figure
    end function

    integer(c_int) function c_get_summary_text(solver, text) bind(c, name="loxos_get_summary_text")
      import
      type(c_ptr), value :: solver
      type(c_ptr), intent(inout) :: text
    end function

    integer(c_int) function c_watch_stages(notify) bind(c, name="loxos_watch_stages")
      import
      type(c_funptr), value :: notify
    end function

    integer(c_size_t) function c_length(text) bind(c, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

contains

  ! It is empty for a null pointer.
  function copy_of_text(text) result(copy)
    type(c_ptr), intent(in) :: text
    character(len=:), allocatable :: copy
    character(kind=c_char), pointer :: characters(:)
    copy = ""
    if (.not. c_associated(text)) return
    call c_f_pointer(text, characters, [c_length(text)])
    copy = transfer(characters, repeat(" ", size(characters)))
  end function

  ! These two are no functions, since a compiler may put a function's result on the stack.
  subroutine copy_indices(first, count, copy)
    type(c_ptr), intent(in) :: first
    integer(c_int64_t), intent(in) :: count
    integer(c_int64_t), allocatable, intent(out) :: copy(:)
    integer(c_int64_t), pointer :: indices(:)
    if (count == 0) then
      allocate (copy(0))
    else
      call c_f_pointer(first, indices, [count])
      allocate (copy, source=indices)
    end if
  end subroutine

  subroutine copy_values(first, count, copy)
    type(c_ptr), intent(in) :: first
    integer(c_int64_t), intent(in) :: count
    real(c_double), allocatable, intent(out) :: copy(:)
    real(c_double), pointer :: values(:)
    if (count == 0) then
      allocate (copy(0))
    else
      call c_f_pointer(first, values, [count])
      allocate (copy, source=values)
    end if
  end subroutine
end module
