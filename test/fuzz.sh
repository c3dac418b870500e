#!/usr/bin/env bash
# Fuzzes the readers of matrices and then those of parameters with libFuzzer, in build-fuzz/. The argument is the
# seconds that each runs.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"
seconds=${1:-600}

install_missing clang libclang-rt-dev zlib1g-dev libarchive-dev libexpat1-dev libfast-float-dev libtrilinos-teuchos-dev libopenmpi-dev
mkdir -p "$loxos_root"/build-fuzz/{matrices,parameters}
cd "$loxos_root/build-fuzz"

# fuzz CORPUS [sources and libraries]
fuzz() {
  OMPI_CXX=clang++ mpicxx -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
    -I../src -I../src/include -I../packages -isystem /usr/include/trilinos ../packages/io/{ByteSource,TextReader,Transcoder,Words}.cpp \
    ../packages/support/{Numbers,Text}.cpp ../src/base/Text.cpp "${@:2}" -lz -o "fuzz-$1"
  "./fuzz-$1" -max_total_time="$seconds" -max_len=4096 -malloc_limit_mb=64 -timeout=5 "$1"
}

printf '%%%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.5D+0\n2 2 -3e1\n' >matrices/coordinate
printf '%%%%MatrixMarket matrix array integer skew-symmetric\r\n3 3\r\n1\r\n2\r\n3\r\n' >matrices/array
printf '%%%%MatrixMarket matrix coordinate real symmetric\n%% note\n2 2 1\n2 1 4\n' | iconv -t UTF-16 >matrices/utf16
cp ../test/io/samples/petsc* matrices
{ cat ../test/io/samples/hypre.00000; printf '|'; cat ../test/io/samples/hypre.00001; } >matrices/hypre
for archive in ../test/io/samples/*.tar.gz; do
  gzip -dc "$archive" >"matrices/$(basename "$archive" .gz)"
done
fuzz matrices ../test/io/ReaderFuzzer.cpp \
  ../packages/io/{Formats,{Hypre,Petsc}Reader,LostLineCheck,MatrixMarketParser,TarArchive}.cpp -larchive

cp ../test/io/stored/*.yaml ../example/*.xml parameters
printf 'Loxos: {"max levels": 3, list: [1, 2.5], "smoother: params": {a: true}}\nBelos:\n  - x\n' >parameters/flow
fuzz parameters ../test/io/ParameterFuzzer.cpp ../packages/io/{Markup,ParameterFile,XmlDocument,YamlFile}.cpp -lexpat \
  -ltrilinos_teuchos{core,parser,parameterlist}
