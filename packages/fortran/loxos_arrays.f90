! Gives the C interface the address of a user's array, or of a copy if its elements are not adjacent.
!
! The attribute `contiguous` should do that, but gfortran 12 makes no copy for a name that `associate` has given to a
! section, and passes its first address all the same. Without the attribute, is_contiguous tells the truth.
module loxos_arrays
  use, intrinsic :: iso_c_binding
  implicit none
  private

  public :: address_of_list, address_of_vectors, copy_back

  ! Null if the list has fewer than `least` elements, or none. The copy must outlive the address.
  interface address_of_list
    module procedure address_of_i32, address_of_i64, address_of_reals
  end interface

contains

  type(c_ptr) function address_of_i32(list, least, copy) result(address)
    integer(c_int32_t), intent(in), target :: list(:)
    integer(c_int64_t), intent(in) :: least
    integer(c_int32_t), allocatable, intent(out), target :: copy(:)
    address = c_null_ptr
    if (size(list, kind=c_int64_t) < max(least, 1_c_int64_t)) return
    if (is_contiguous(list)) then
      address = c_loc(list(1))
    else
      copy = list
      address = c_loc(copy)
    end if
  end function

  type(c_ptr) function address_of_i64(list, least, copy) result(address)
    integer(c_int64_t), intent(in), target :: list(:)
    integer(c_int64_t), intent(in) :: least
    integer(c_int64_t), allocatable, intent(out), target :: copy(:)
    address = c_null_ptr
    if (size(list, kind=c_int64_t) < max(least, 1_c_int64_t)) return
    if (is_contiguous(list)) then
      address = c_loc(list(1))
    else
      copy = list
      address = c_loc(copy)
    end if
  end function

  type(c_ptr) function address_of_reals(list, least, copy) result(address)
    real(c_double), intent(in), target :: list(:)
    integer(c_int64_t), intent(in) :: least
    real(c_double), allocatable, intent(out), target :: copy(:, :)
    address = c_null_ptr
    if (size(list, kind=c_int64_t) >= least) address = address_of_vectors(list, copy)
  end function

  ! For one vector or several. The copy must outlive the address.
  type(c_ptr) function address_of_vectors(vectors, copy) result(address)
    real(c_double), intent(in), target :: vectors(..)
    real(c_double), allocatable, intent(out), target :: copy(:, :)
    address = c_null_ptr
    if (size(vectors, kind=c_int64_t) == 0) return
    if (is_contiguous(vectors)) then  ! inside `select rank`, gfortran 12 would take every array for contiguous
      address = c_loc(vectors)
      return
    end if
    select rank (vectors)
    rank (1)
      allocate (copy(size(vectors, kind=c_int64_t), 1))
      copy(:, 1) = vectors
    rank (2)
      copy = vectors
    end select
    if (allocated(copy)) address = c_loc(copy)
  end function

  ! After the C interface has written to the address of these vectors.
  subroutine copy_back(copy, vectors)
    real(c_double), allocatable, intent(in) :: copy(:, :)
    real(c_double), intent(inout) :: vectors(..)
    if (.not. allocated(copy)) return
    select rank (vectors)
    rank (1)
      vectors = copy(:, 1)
    rank (2)
      vectors = copy
    end select
  end subroutine

end module
