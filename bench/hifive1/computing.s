# The loop of pwm.s with no device at work: the speed that waiting is compared with.
main:   addi a0, a0, 1
        xor  a1, a1, a0
        j    main
