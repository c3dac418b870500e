! Loxos from Fortran: time steps of anisotropic diffusion. Each rank holds a strip of a square grid.
program fortran_interface
  use, intrinsic :: iso_fortran_env, only: real64
  use mpi_f08
  use loxos
  implicit none

  integer, parameter :: side = 128
  integer :: rank, ranks, first, rows, step
  integer, allocatable :: offsets(:), columns(:)
  real(real64), allocatable :: values(:), b(:), x(:)
  character(len=:), allocatable :: table
  type(loxos_solver) :: solver
  type(loxos_result) :: result

  call MPI_Init()
  call MPI_Comm_rank(MPI_COMM_WORLD, rank)
  call MPI_Comm_size(MPI_COMM_WORLD, ranks)
  first = side**2*rank/ranks
  rows = side**2*(rank + 1)/ranks - first
  allocate (offsets(rows + 1), columns(7*rows), values(7*rows))
  allocate (b(rows), source=1.0_real64)
  allocate (x(rows), source=0.0_real64)

  ! No call passes `status`, so any failure stops the program with its cause.
  call loxos_create(MPI_COMM_WORLD, solver)
  call loxos_set_parameter(solver, "coarse: max fill", "0")
  do step = 1, 3
    call assemble(angle=0.4_real64 + 0.01_real64*step)
    call loxos_set_matrix(solver, offsets, columns, values)
    call loxos_setup(solver)
    call loxos_solve(solver, b, x, tolerance=1e-8_real64, max_iterations=40, result=result)
    if (rank == 0) print "(a, i0, a, i0, a, es8.1)", "step ", step, ": ", result%iterations, &
      " iterations, estimated error ", result%estimated_error
  end do
  call loxos_get_summary_text(solver, table)
  if (rank == 0) write (*, "(a)", advance="no") table
  call loxos_destroy(solver)
  call MPI_Finalize()

contains

  ! Finite differences for diffusion that is 10,000 times faster along `angle` than across it.
  subroutine assemble(angle)
    real(real64), intent(in) :: angle
    integer, parameter :: dx(7) = [0, -1, 1, 0, 0, -1, 1], dy(7) = [0, 0, 0, -1, 1, -1, 1]
    real(real64) :: xx, xy, yy, stencil(7)
    integer :: i, k, px, py
    xx = 1e-4_real64 + cos(angle)**2
    xy = cos(angle)*sin(angle)
    yy = 1e-4_real64 + sin(angle)**2
    stencil = [2*(xx + yy - xy), xy - xx, xy - xx, xy - yy, xy - yy, -xy, -xy]
    offsets(1) = 1
    do i = 1, rows
      offsets(i + 1) = offsets(i)
      do k = 1, 7
        px = mod(first + i - 1, side) + dx(k)
        py = (first + i - 1)/side + dy(k)
        if (min(px, py) < 0 .or. max(px, py) >= side) cycle
        columns(offsets(i + 1)) = 1 + px + side*py
        values(offsets(i + 1)) = stencil(k)
        offsets(i + 1) = offsets(i + 1) + 1
      end do
    end do
  end subroutine

end program
