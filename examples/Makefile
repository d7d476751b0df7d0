# Rebuilds the examples. It needs a RISC-V GCC, such as Debian's gcc-riscv64-unknown-elf.
CC = riscv64-unknown-elf-gcc
CFLAGS = -misa-spec=2.2 -march=rv32imc -mabi=ilp32 -Og -g -ffreestanding -nostdlib -ffile-prefix-map=$(CURDIR)=. \
	-Wa,--debug-prefix-map=$(CURDIR)=.

all: primes/primes.elf sort/sort.elf timer/timer.elf

%.elf: %.c $(wildcard common/*)
	$(CC) $(CFLAGS) -T common/virt.ld common/start.S $< -o $@
