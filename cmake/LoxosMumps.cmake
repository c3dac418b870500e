# Defines Loxos::MUMPS if there is a MUMPS that suits this build: a parallel one with MPI, and a sequential one without.

find_path(MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps)
set(loxos_mumps "")
if(LOXOS_MPI)
  find_library(MUMPS_LIBRARY dmumps)
  # A static MUMPS would need all of its own libraries named too.
  if(MUMPS_LIBRARY AND NOT MUMPS_LIBRARY MATCHES "\\.a$")
    set(loxos_mumps ${MUMPS_LIBRARY})
  endif()
else()
  # The sequential MUMPS has stand-ins with the names of MPI's functions. Linked statically and hidden, they cannot meet
  # those of a real MPI in the same process.
  foreach(part dmumps mumps_common pord mpiseq)
    find_library(MUMPS_SEQUENTIAL_${part} NAMES lib${part}_seq.a lib${part}.a)
    list(APPEND loxos_mumps ${MUMPS_SEQUENTIAL_${part}})
  endforeach()
  if(loxos_mumps MATCHES NOTFOUND)
    set(loxos_mumps "")
  else()
    list(TRANSFORM loxos_mumps REPLACE ".*/" "" OUTPUT_VARIABLE loxos_archives)
    list(JOIN loxos_archives ":" loxos_archives)
    list(APPEND loxos_mumps "-Wl,--exclude-libs=${loxos_archives}" -Wl,--as-needed)
    # The orderings that it may have been built with.
    foreach(ordering esmumps scotch scotcherr metis)
      find_library(MUMPS_ORDERING_${ordering} ${ordering})
      if(MUMPS_ORDERING_${ordering})
        list(APPEND loxos_mumps ${MUMPS_ORDERING_${ordering}})
      endif()
    endforeach()
    list(APPEND loxos_mumps $<TARGET_NAME_IF_EXISTS:Loxos::LAPACK> gfortran)
  endif()
endif()

if(MUMPS_INCLUDE_DIR AND loxos_mumps)
  add_library(Loxos::MUMPS INTERFACE IMPORTED GLOBAL)
  target_include_directories(Loxos::MUMPS SYSTEM INTERFACE ${MUMPS_INCLUDE_DIR})
  target_link_libraries(Loxos::MUMPS INTERFACE ${loxos_mumps})
endif()
