#!/usr/bin/env bash
# Fuzzes the readers of matrices with libFuzzer, in build-fuzz/. The argument is the seconds to run.
set -euo pipefail
# shellcheck source=cmake/debian.sh
source "$(dirname "$0")/../cmake/debian.sh"

install_missing clang libclang-rt-dev zlib1g-dev libfast-float-dev
cd "$loxos_root"
mkdir -p build-fuzz/corpus
clang++ -std=c++17 -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -Isrc/include -Ipackages \
  test/io/ReaderFuzzer.cpp packages/io/{Formats,{Hypre,Petsc,Text}Reader,MatrixMarketParser,TarArchive,Words}.cpp \
  packages/support/{Numbers,Text}.cpp \
  -lz -o build-fuzz/fuzzer
cd build-fuzz
printf '%%%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1.5D+0\n2 2 -3e1\n' >corpus/coordinate
printf '%%%%MatrixMarket matrix array integer skew-symmetric\r\n3 3\r\n1\r\n2\r\n3\r\n' >corpus/array
printf '%%%%MatrixMarket matrix coordinate real symmetric\n%% note\n2 2 1\n2 1 4\n' | iconv -t UTF-16 >corpus/utf16
cp ../test/io/samples/petsc* corpus
{ cat ../test/io/samples/hypre.00000; printf '|'; cat ../test/io/samples/hypre.00001; } >corpus/hypre
gzip -dc ../test/io/samples/line.tar.gz | head -c 4096 >corpus/archive
./fuzzer -max_total_time="${1:-600}" -max_len=4096 -malloc_limit_mb=64 -timeout=5 corpus
