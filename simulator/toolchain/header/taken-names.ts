/** The names that a macro must not have, since the standard headers of C or C++ would no longer compile, or mean the same. */

/** Of C23 and C++23. */
const KEYWORDS = `
alignas alignof and and_eq asm auto bitand bitor bool break case catch char char16_t char32_t char8_t class co_await
co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default defined delete
do double dynamic_cast else enum explicit export extern false float for friend goto if inline int long main mutable
namespace new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires
restrict return short signed sizeof static static_assert static_cast struct switch template this thread_local throw true
try typedef typeid typename typeof typeof_unqual union unsigned using virtual void volatile wchar_t while xor xor_eq`;

/** Each also comes with `f` and with `l` after it. */
const MATHEMATICS = `
acos acosh asin asinh atan atan2 atanh cabs cacos cacosh carg casin casinh catan catanh cbrt ccos ccosh ceil cexp cimag
clog clog10 conj copysign cos cosh cpow cproj creal csin csinh csqrt ctan ctanh drem erf erfc exp exp10 exp2 expm1 fabs
fdim finite floor fma fmax fmin fmod frexp gamma getpayload hypot ilogb isinf isnan j0 j1 jn ldexp lgamma llrint llround
log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter nexttoward pow pow10 remainder remquo rint round
scalb scalbln scalbn significand sin sincos sinh sqrt tan tanh tgamma trunc y0 y1 yn`;

/** The functions and macros of ISO C, and those that newlib and picolibc declare beside them. */
const C_LIBRARY = `
_asiprintf_r _asniprintf_r _asnprintf_r _asprintf_r _atoi_r _atol_r _atoll_r _calloc_r _diprintf_r _dprintf_r _drand48_r
_dtoa_r _duplocale_r _erand48_r _exit _fclose_r _fcloseall_r _fdopen_r _fflush_r _fgetc_r _fgetc_unlocked_r _fgetpos_r
_fgets_r _fgets_unlocked_r _fgetwc_r _fgetwc_unlocked_r _fgetws_r _fgetws_unlocked_r _findenv _findenv_r _fiprintf_r
_fiscanf_r _flockfile _fmemopen_r _fopen_r _fopencookie_r _fpos_t _fprintf_r _fpurge_r _fputc_r _fputc_unlocked_r
_fputs_r _fputs_unlocked_r _fputwc_r _fputwc_unlocked_r _fputws_r _fputws_unlocked_r _fread_r _fread_unlocked_r _free_r
_freelocale_r _freopen_r _fscanf_r _fseek_r _fseeko_r _fsetpos_r _ftell_r _ftello_r _funlockfile _funopen_r _fwide_r
_fwprintf_r _fwrite_r _fwrite_unlocked_r _fwscanf_r _getc_r _getc_unlocked_r _getchar_r _getchar_unlocked
_getchar_unlocked_r _getenv_r _gets_r _getwc_r _getwc_unlocked_r _getwchar_r _getwchar_unlocked_r _howmany _iprintf_r
_iscanf_r _jrand48_r _l64a_r _lcong48_r _localeconv_r _lrand48_r _mallinfo_r _malloc_r _malloc_stats_r _malloc_trim_r
_malloc_usable_size_r _mallopt_r _mblen_r _mbrtowc_r _mbsnrtowcs_r _mbsrtowcs_r _mbstowcs_r _mbtowc_r _memalign_r
_mkdtemp_r _mkostemp_r _mkostemps_r _mkstemp_r _mkstemps_r _mktemp_r _mrand48_r _mstats_r _newlocale_r _nrand48_r
_open_memstream_r _open_wmemstream_r _perror_r _printf_r _putc_r _putc_unlocked_r _putchar_r _putchar_unlocked
_putchar_unlocked_r _putenv_r _puts_r _putwc_r _putwc_unlocked_r _putwchar_r _putwchar_unlocked_r _pvalloc_r _raise_r
_realloc_r _reallocf_r _reclaim_reent _remove_r _rename_r _rewind_r _scanf_r _seed48_r _setenv_r _setlocale_r _signal_r
_siprintf_r _siscanf_r _sniprintf_r _snprintf_r _sprintf_r _srand48_r _sscanf_r _ssize_t _stderr_r _stdin_r _stdout_r
_strdup_r _strerror_r _strndup_r _strtod_r _strtoimax_r _strtol_r _strtold_r _strtoll_r _strtoul_r _strtoull_r
_strtoumax_r _swprintf_r _swscanf_r _system_r _tempnam_r _tmpfile_r _tmpnam_r _tolower _toupper _tzset_r _ungetc_r
_ungetwc_r _unsetenv_r _uselocale_r _valloc_r _vasiprintf_r _vasniprintf_r _vasnprintf_r _vasprintf_r _vdiprintf_r
_vdprintf_r _vfiprintf_r _vfiscanf_r _vfprintf_r _vfscanf_r _vfwprintf_r _vfwscanf_r _viprintf_r _viscanf_r _vprintf_r
_vscanf_r _vsiprintf_r _vsiscanf_r _vsniprintf_r _vsnprintf_r _vsprintf_r _vsscanf_r _vswprintf_r _vswscanf_r
_vwprintf_r _vwscanf_r _wcrtomb_r _wcsdup_r _wcsnrtombs_r _wcsrtombs_r _wcstod_r _wcstof_r _wcstoimax_r _wcstol_r
_wcstoll_r _wcstombs_r _wcstoul_r _wcstoull_r _wcstoumax_r _wctomb_r _wprintf_r _wscanf_r a64l abort abs access adjtime
alarm aligned_alloc alloca arc4random arc4random_buf arc4random_uniform asctime asctime_r asiprintf asniprintf asnprintf
asprintf assert assert_exclusive_lock assert_shared_lock at_quick_exit atexit atof atoff atoi atol atoll
atomic_compare_exchange_strong atomic_compare_exchange_strong_explicit atomic_compare_exchange_weak
atomic_compare_exchange_weak_explicit atomic_exchange atomic_exchange_explicit atomic_fetch_add
atomic_fetch_add_explicit atomic_fetch_and atomic_fetch_and_explicit atomic_fetch_or atomic_fetch_or_explicit
atomic_fetch_sub atomic_fetch_sub_explicit atomic_fetch_xor atomic_fetch_xor_explicit atomic_flag_clear
atomic_flag_clear_explicit atomic_flag_test_and_set atomic_flag_test_and_set_explicit atomic_init atomic_is_lock_free
atomic_load atomic_load_explicit atomic_signal_fence atomic_store atomic_store_explicit atomic_thread_fence basename
bcmp bcopy be16toh be32toh be64toh bintime2timespec bintime2timeval bintime_add bintime_addx bintime_clear bintime_cmp
bintime_isset bintime_mul bintime_shift bintime_sub bsearch btowc bttosbt bzero c16rtomb c32rtomb c8rtomb call_once
calloc cfree chdir chmod chown chroot ckd_add ckd_mul ckd_sub clearerr clearerr_unlocked clearerror clock close
cnd_broadcast cnd_destroy cnd_init cnd_signal cnd_timedwait cnd_wait complex confstr cookie_close_function_t
cookie_read_function_t cookie_seek_function_t cookie_write_function_t creat crypt ctermid ctime ctime_r cuserid daemon
difftime diprintf div dprintf drand48 dup dup2 dup3 duplocale eaccess ecvt ecvt_r ecvtf ecvtf_r encrypt endusershell
erand48 errno euidaccess exclusive_lock_function exclusive_locks_required exclusive_trylock_function execl execle execlp
execlpe execv execve execvp execvpe exit explicit_bzero faccessat fast_putc fchdir fchmod fchmodat fchown fchownat
fclose fcloseall fcntl fcvt fcvt_r fcvtf fcvtf_r fd_set fdatasync fdev_close fdev_setup_stream fdevopen fdopen fds_bits
feclearexcept fedisableexcept feenableexcept fegetenv fegetexcept fegetexceptflag fegetround feholdexcept feof
feof_unlocked feraiseexcept ferror ferror_unlocked fesetenv fesetexceptflag fesetround fetestexcept feupdateenv fexecve
fflush fflush_unlocked ffs ffsl ffsll fgetc fgetc_unlocked fgetpos fgets fgets_unlocked fgetwc fgetwc_unlocked fgetws
fgetws_unlocked fileno fileno_unlocked fiprintf fiscanf flock flockfile fls flsl flsll fmemopen fopen fopencookie fork
fpathconf fpclassify fpgetmask fpgetround fpgetroundtoi fpgetsticky fpos_t fprintf fpsetmask fpsetround fpsetroundtoi
fpsetsticky fpurge fputc fputc_unlocked fputs fputs_unlocked fputwc fputwc_unlocked fputws fputws_unlocked fread
fread_unlocked free freelocale freopen fropen fscanf fseek fseeko fsetpos fstat fstatat fsync ftell ftello ftruncate
ftrylockfile funlockfile funopen futimens futimes futimesat fwide fwopen fwprintf fwrite fwrite_unlocked fwscanf gamma_r
gammaf_r gcvt gcvtf get_current_dir_name getc getc_unlocked getchar getchar_unlocked getcwd getdomainname getdtablesize
getegid getentropy getenv geteuid getgid getgroups gethostid gethostname getitimer getlogin getopt getpagesize getpass
getpeereid getpgid getpgrp getpid getppid gets getsid getsubopt gettimeofday getuid getusershell getw getwc
getwc_unlocked getwchar getwchar_unlocked getwd gmtime gmtime_r guarded_by htobe16 htobe32 htobe64 htole16 htole32
htole64 imaxabs imaxdiv index infinity infinityf initstate iprintf iruserok isalnum isalnum_l isalpha isalpha_l isascii
isascii_l isatty isblank isblank_l iscanf iscntrl iscntrl_l isdigit isdigit_l iseqsig isfinite isfinitef isgraph
isgraph_l isgreater isgreaterequal isless islessequal islessgreater islower islower_l isnormal isnormalf isprint
isprint_l ispunct ispunct_l issetugid issignaling isspace isspace_l issubnormal isunordered isupper isupper_l iswalnum
iswalnum_l iswalpha iswalpha_l iswblank iswblank_l iswcntrl iswcntrl_l iswctype iswctype_l iswdigit iswdigit_l iswgraph
iswgraph_l iswlower iswlower_l iswprint iswprint_l iswpunct iswpunct_l iswspace iswspace_l iswupper iswupper_l iswxdigit
iswxdigit_l isxdigit isxdigit_l iszero iszerof itoa jrand48 kill kill_dependency killpg l64a labs lchown lcong48 ldiv
le16toh le32toh le64toh lgamma_r lgammaf_r lgammal_r link linkat llabs lldiv localeconv localtime localtime_r lockf
locks_excluded longjmp lrand48 lseek lutimes mallinfo malloc malloc_stats malloc_trim malloc_usable_size mallopt
math_errhandling mblen mbrlen mbrtoc16 mbrtoc32 mbrtoc8 mbrtowc mbsinit mbsnrtowcs mbsrtowcs mbstowcs mbtowc memalign
memccpy memchr memcmp memcpy memmem memmove mempcpy memrchr memset mkdir mkdirat mkdtemp mkfifo mkfifoat mknodat
mkostemp mkostemps mkstemp mkstemps mktemp mktime mrand48 mstats mstosbt mtx_destroy mtx_init mtx_lock mtx_timedlock
mtx_trylock mtx_unlock newlocale nice noreturn nrand48 nstosbt offsetof on_exit open open_memstream open_wmemstream
openat pathconf pause pclose perror physadr pipe pipe2 popen posix_memalign pread printf printf_float pselect psignal
pt_guarded_by pthread_atfork pthread_kill pthread_sigmask putc putc_unlocked putchar putchar_unlocked putenv puts putw
putwc putwc_unlocked putwchar putwchar_unlocked pvalloc pwrite qsort qsort_r quick_exit raise rand rand_r random
rawmemchr read readlink readlinkat realloc reallocarray reallocf realpath remove rename renameat revoke rewind rindex
rmdir rpmatch rresvport ruserok sbintime_getsec sbrk sbttobt sbttoms sbttons sbttots sbttotv sbttous scanf secure_getenv
seed48 select setbuf setbuffer setdtablesize setegid setenv seteuid setgid setgroups sethostname setitimer setjmp setkey
setlinebuf setlocale setpgid setpgrp setregid setreuid setsid setstate settimeofday setuid setusershell setvbuf
shared_lock_function shared_locks_required shared_trylock_function sig2str sigaction sigaddset sigaltstack sigdelset
sigemptyset sigfillset sigismember signal signbit signgam sigpause sigpending sigprocmask sigqueue sigsuspend
sigtimedwait sigwait sigwaitinfo siprintf siscanf sleep sniprintf snprintf sprintf srand srand48 srandom sscanf st_atime
st_ctime st_mtime stat stderr stdin stdout stpcpy stpncpy str2sig strcasecmp strcasecmp_l strcasestr strcat strchr
strchrnul strcmp strcoll strcoll_l strcpy strcspn strdup strdupa strerror strerror_l strerror_r strfromd strfromf
strfroml strftime strftime_l strlcat strlcpy strlen strlwr strncasecmp strncasecmp_l strncat strncmp strncpy strndup
strndupa strnlen strnstr strpbrk strptime strptime_l strrchr strsep strsignal strspn strstr strtod strtod_l strtodf
strtof strtof_l strtoimax strtoimax_l strtok strtok_r strtol strtol_l strtold strtold_l strtoll strtoll_l strtoul
strtoul_l strtoull strtoull_l strtoumax strtoumax_l strupr strverscmp strxfrm strxfrm_l swab swprintf swscanf symlink
symlinkat sync sysconf system tcgetpgrp tcsetpgrp tempnam thrd_create thrd_current thrd_detach thrd_equal thrd_exit
thrd_join thrd_sleep thrd_yield time timegm timeradd timerclear timercmp timerisset timersub times timespec2bintime
timespec_get timespec_getres timespecadd timespecclear timespeccmp timespecisset timespecsub timeval2bintime
timingsafe_bcmp timingsafe_memcmp tmpfile tmpnam toascii toascii_l tolower tolower_l toupper toupper_l towctrans
towctrans_l towlower towlower_l towupper towupper_l truncate tss_create tss_delete tss_get tss_set tstosbt ttyname
ttyname_r tvtosbt tzname tzset ualarm umask ungetc ungetwc unlink unlinkat unlock_function unreachable unsetenv
uselocale usleep ustosbt utimensat utimes utoa va_arg va_copy va_end va_start valloc vasiprintf vasniprintf vasnprintf
vasprintf vdiprintf vdprintf vfiprintf vfiscanf vfork vfprintf vfscanf vfwprintf vfwscanf vhangup viprintf viscanf
vprintf vscanf vsiprintf vsiscanf vsniprintf vsnprintf vsprintf vsscanf vswprintf vswscanf vwprintf vwscanf wcpcpy
wcpncpy wcrtomb wcscasecmp wcscasecmp_l wcscat wcschr wcscmp wcscoll wcscoll_l wcscpy wcscspn wcsdup wcsftime wcsftime_l
wcslcat wcslcpy wcslen wcsncasecmp wcsncasecmp_l wcsncat wcsncmp wcsncpy wcsnlen wcsnrtombs wcspbrk wcsrchr wcsrtombs
wcsspn wcsstr wcstod wcstod_l wcstof wcstof_l wcstoimax wcstoimax_l wcstok wcstol wcstol_l wcstold wcstold_l wcstoll
wcstoll_l wcstombs wcstoul wcstoul_l wcstoull wcstoull_l wcstoumax wcstoumax_l wcswidth wcsxfrm wcsxfrm_l wctob wctomb
wctrans wctrans_l wctype wctype_l wcwidth wmemchr wmemcmp wmemcpy wmemmove wmempcpy wmemset wprintf write wscanf`;

/** What stands before a parenthesis in the headers of libstdc++: functions, members and types. */
const CPP_LIBRARY = `
a absolute accumulate acquire address addressof adjacent_difference adjacent_find adopt_lock_t advance airy_ai airy_aif
airy_ail airy_bi airy_bif airy_bil align align_val_t all all_of allocate allocate_bytes allocate_object allocate_shared
allocate_shared_for_overwrite allocator allocator_arg_t allocator_type alpha always_noconv and_then any any_cast any_of
append apply arg array arrival_token arrive arrive_and_drop arrive_and_wait as_bytes as_const as_writable_bytes assign
assoc_laguerre assoc_laguerref assoc_laguerrel assoc_legendre assoc_legendref assoc_legendrel assume_aligned async at
atomic atomic_flag atomic_notify_all atomic_notify_one atomic_ref atomic_wait atomic_wait_explicit auto_ptr auto_ptr_ref
await_ready await_resume await_suspend b back back_insert_iterator back_inserter bad bad_alloc bad_array_new_length
bad_cast bad_exception bad_expected_access bad_function_call bad_optional_access bad_typeid bad_variant_access
bad_weak_ptr barrier base basic_filebuf basic_fstream basic_ifstream basic_ios basic_iostream basic_ispanstream
basic_istream basic_istream_view basic_istringstream basic_ofstream basic_ospanstream basic_ostream basic_ostringstream
basic_osyncstream basic_regex basic_spanbuf basic_spanstream basic_streambuf basic_string basic_string_view
basic_stringbuf basic_stringstream basic_syncbuf before before_begin begin bernoulli_distribution beta betaf betal
bidirectional_iterator_tag binary_negate binary_search bind bind1st bind2nd bind_front binder1st binder2nd
bindtextdomain binomial_distribution bit_cast bit_ceil bit_floor bit_width bitset boolalpha
boyer_moore_horspool_searcher boyer_moore_searcher broadcast bucket bucket_count bucket_size byteswap c c_encoding c_str
canonical capacity category cauchy_distribution cbefore_begin cbegin cend char_type chi_squared_distribution clamp
classic classic_table clear cmp_equal cmp_greater cmp_greater_equal cmp_less cmp_less_equal cmp_not_equal code codecvt
codecvt_byname codecvt_utf16 codecvt_utf8 codecvt_utf8_utf16 collate collate_byname column combine common_iterator
common_view comp comp_ellint_1 comp_ellint_1f comp_ellint_1l comp_ellint_2 comp_ellint_2f comp_ellint_2l comp_ellint_3
comp_ellint_3f comp_ellint_3l compare compare_exchange_strong compare_exchange_weak compare_three_way concat
condition_variable condition_variable_any conf_hyperg conf_hypergf conf_hypergl const_iterator const_local_iterator
const_mem_fun1_ref_t const_mem_fun1_t const_mem_fun_ref_t const_mem_fun_t const_pointer_cast const_reverse_iterator
construct construct_at container contains converted copy copy_backward copy_file copy_if copy_n copy_symlink copyfmt
coroutine_handle count count_down count_if counted_iterator counting_semaphore countl_one countl_zero countr_one
countr_zero crbegin create_directories create_directory create_directory_symlink create_hard_link create_symlink cref
crend cshift ctype ctype_byname curr_symbol current current_exception current_path cyl_bessel_i cyl_bessel_if
cyl_bessel_il cyl_bessel_j cyl_bessel_jf cyl_bessel_jl cyl_bessel_k cyl_bessel_kf cyl_bessel_kl cyl_neumann cyl_neumannf
cyl_neumannl d dangling data date_order day days deallocate deallocate_bytes deallocate_object dec decimal_point
declare_no_pointers declare_reachable declval default_delete default_error_condition default_searcher defaultfloat
defer_lock_t delete_object deleter_type denorm_min densities deprecated depth deque destroy destroy_at destroy_n
destroying_delete_t detach difference_type directory_entry directory_iterator disable_recursion_pending discard
discard_block_engine discrete_distribution distance do_allocate do_always_noconv do_close do_compare do_curr_symbol
do_date_order do_deallocate do_decimal_point do_encoding do_falsename do_frac_digits do_get do_get_date do_get_monthname
do_get_time do_get_weekday do_get_year do_grouping do_hash do_in do_is do_is_equal do_length do_max_length do_narrow
do_neg_format do_negative_sign do_open do_out do_pos_format do_positive_sign do_put do_scan_is do_scan_not
do_thousands_sep do_tolower do_toupper do_transform do_truename do_unshift do_widen domain_error done drop_view
drop_while_view duration duration_cast dynamic_pointer_cast eback egptr element_type elements_view ellint_1 ellint_1f
ellint_1l ellint_2 ellint_2f ellint_2l ellint_3 ellint_3f ellint_3l emit emit_on_flush emplace emplace_after
emplace_back emplace_front emplace_hint empty enable_shared_from_this encoding end endl ends ends_with entropy eof epptr
epsilon eq eq_int_type equal equal_range equivalent erase erase_after erase_if error error_backref error_badbrace
error_badrepeat error_brace error_brack error_category error_code error_collate error_complexity error_condition
error_ctype error_escape error_paren error_range error_space error_stack exception exception_ptr exceptions exchange
exclusive_scan exists expected expint expintf expintl expired exponential_distribution extension extract
extreme_value_distribution facet fail failed failure false_type falsename fd fetch_add fetch_and fetch_or fetch_sub
fetch_xor file file_name file_size file_status filename filesystem_error fill fill_n filter_view find find_end
find_first_not_of find_first_of find_if find_if_not find_last_not_of find_last_of first fisher_f_distribution fixed
flags flip flush flush_emit fmtflags for_each for_each_n format forward forward_as_tuple forward_iterator_tag
forward_list fpos frac_digits from_address from_bytes from_chars from_promise from_sys from_time_t front
front_insert_iterator front_inserter function function_name future future_category future_error gamma_distribution
gamma_e gbump gcd gcount generate generate_canonical generate_n generic_category generic_string generic_u16string
generic_u32string generic_u8string generic_wstring geometric_distribution get get_allocator get_date
get_default_resource get_deleter get_future get_id get_if get_money get_monthname get_new_handler get_pointer_safety
get_stop_source get_stop_token get_temporary_buffer get_terminate get_time get_token get_unexpected get_weekday
get_wrapped get_year getline getloc global good gptr greater grouping gslice gslice_array gthread_mutex
gthread_recursive_mutex h hard_link_count hardware_concurrency has_extension has_facet has_filename has_parent_path
has_relative_path has_root_directory has_root_name has_root_path has_single_bit has_stem has_value hash hash_code
hash_function hash_value hasher hermite hermitef hermitel hex hexfloat hh_mm_ss holds_alternative hours hyperg hypergf
hypergl i id ignore il imag imbue in in_avail in_place_index_t in_place_t in_place_type_t in_range includes
inclusive_scan increment independent_bits_engine indirect_array init initializer initializer_list inner_allocator
inner_product inplace_merge insert insert_after insert_iterator insert_or_assign inserter int_type internal intervals
invalid_argument invoke invoke_r ios_base iostream_category iota iota_view is is_absolute is_am is_block_file
is_character_file is_constant_evaluated is_corresponding_member is_directory is_empty is_eq is_equal is_fifo is_gt
is_gteq is_heap is_heap_until is_leap is_lock_free is_lt is_lteq is_negative is_neq is_open is_other is_partitioned
is_permutation is_pm is_pointer_interconvertible_with_class is_regular_file is_relative is_socket is_sorted
is_sorted_until is_symlink isctype iso_encoding istream_iterator istreambuf_iterator iter iter_move iter_swap iterator
iterator_category iword join join_view joinable jthread k key key_comp key_eq key_equal laguerre laguerref laguerrel
lambda last last_spec last_write_time latch launder lazy_split_view lcm left legendre legendref legendrel length
length_error lerp less lexically_normal lexically_proximate lexically_relative lexicographical_compare
lexicographical_compare_three_way line linear_congruential_engine list load load_factor local_days local_iterator locale
lock lock_guard lock_shared logic_error lognormal_distribution lookup_classname lookup_collatename lower_bound lowest lt
m make12 make24 make_any make_error_code make_error_condition make_exception_ptr make_from_tuple make_heap
make_move_iterator make_obj_using_allocator make_optional make_pair make_preferred make_ready_at_thread_exit
make_reverse_iterator make_shared make_shared_for_overwrite make_tuple make_unique make_unique_for_overwrite map mapped
mark_count mask_array match_results matched max max_bucket_count max_element max_length max_load_factor max_size mean
mem_fn mem_fun mem_fun1_ref_t mem_fun1_t mem_fun_ref mem_fun_ref_t mem_fun_t memory_order memory_resource merge
mersenne_twister_engine message messages messages_byname midpoint min min_element minmax minmax_element minutes mismatch
money_get money_put moneypunct moneypunct_byname monotonic_buffer_resource month month_day month_day_last month_weekday
month_weekday_last move move_backward move_if_noexcept move_iterator move_only_function move_sentinel ms multimap
multiset mutex n name nanosleep narrow native native_handle neg_format negative_binomial_distribution negative_sign
nested_exception nested_ptr new_delete_resource new_object next next_permutation noboolalpha noemit_on_flush none
none_of noop_coroutine noop_coroutine_handle norm normal_distribution noshowbase noshowpoint noshowpos noskipws
nostopstate_t not1 not2 not_eof not_fn nothrow_t notify_all notify_all_at_thread_exit notify_one nounitbuf nouppercase
now ns nth_element null_memory_resource nullopt_t num_get num_put numpunct numpunct_byname oct off_type ok omp_out
once_flag op openmode optional options or_else ostream_iterator ostreambuf_iterator out out_of_range outer_allocator
overflow overflow_error owner_before owning_view owns_lock p packaged_task pair param param_type parent_path
partial_order partial_ordering partial_sort partial_sort_copy partial_sum partition partition_copy partition_point path
path1 path2 pattern pbackfail pbase pbump peek permissions piecewise_constant_distribution piecewise_construct_t
piecewise_linear_distribution pointer pointer_to pointer_to_binary_function pointer_to_unary_function
poisson_distribution polar polymorphic_allocator pool_options pop pop_back pop_front pop_heap popcount pos_format
pos_type position positive_sign pptr precision pred prefix prev prev_permutation priority_queue probabilities proj
promise proximate pthread_cond_broadcast pthread_cond_clockwait pthread_cond_destroy pthread_cond_signal
pthread_cond_timedwait pthread_cond_wait pthread_create pthread_detach pthread_equal pthread_getspecific pthread_join
pthread_key_create pthread_key_delete pthread_mutex_clocklock pthread_mutex_destroy pthread_mutex_init
pthread_mutex_lock pthread_mutex_timedlock pthread_mutex_trylock pthread_mutex_unlock pthread_once
pthread_rwlock_clockrdlock pthread_rwlock_clockwrlock pthread_rwlock_rdlock pthread_rwlock_timedrdlock
pthread_rwlock_timedwrlock pthread_rwlock_tryrdlock pthread_rwlock_trywrlock pthread_rwlock_unlock pthread_rwlock_wrlock
pthread_self pthread_setspecific ptr_fun ptrdiff_t pubimbue pubseekoff pubseekpos pubsetbuf pubsync push push_back
push_front push_heap put put_money put_time putback pword queue quoted random_access_iterator_tag random_device
random_shuffle range_error raw_storage_iterator rbegin rdbuf rdstate read_symlink readsome ready real recursion_pending
recursive_directory_iterator recursive_mutex recursive_timed_mutex reduce reduction ref ref_view reference
reference_wrapper refresh regex_error regex_iterator regex_match regex_replace regex_search regex_token_iterator
regex_traits register_callback rehash reinterpret_pointer_cast relative relative_path release remove_all remove_copy
remove_copy_if remove_filename remove_if remove_prefix remove_suffix rend replace replace_copy replace_copy_if
replace_extension replace_filename replace_if request_stop requested_size reserve reset resetiosflags resize
resize_and_overwrite resize_file resource result result_type resume rethrow_exception rethrow_if_nested rethrow_nested
return_temporary_buffer reverse reverse_copy reverse_iterator reverse_view rfind riemann_zeta riemann_zetaf
riemann_zetal right root_directory root_name root_path rotate rotate_copy rotl rotr round_error runtime_error s sample
sbumpc scan_is scan_not sched_yield scientific scoped_allocator_adaptor scoped_lock search search_n second seconds seed
seed_seq seekg seekoff seekp seekpos select_on_container_copy_construction sem_destroy sem_init sem_post sem_timedwait
sem_trywait sem_wait sentry set set_default_resource set_difference set_emit_on_sync set_exception
set_exception_at_thread_exit set_intersection set_new_handler set_rdbuf set_symmetric_difference set_terminate
set_unexpected set_union set_value set_value_at_thread_exit setbase setf setfill setg setiosflags setp setprecision setw
sgetc sgetn share shared_from_this shared_future shared_lock shared_mutex shared_ptr shared_timed_mutex shift shift_left
shift_right showbase showmanyc showpoint showpos shrink_to_fit shuffle shuffle_order_engine single single_view size
size_bytes size_t size_type skipws sleep_for sleep_until slice slice_array snextc sort sort_heap source_location space
span sph_bessel sph_besself sph_bessell sph_legendre sph_legendref sph_legendrel sph_neumann sph_neumannf sph_neumannl
splice splice_after split_view sputbackc sputc sputn ssize stable_partition stable_sort stack start starts_with state
state_type static_pointer_cast status status_known stddev stem stod stof stoi stol stold stoll stop_callback
stop_possible stop_requested stop_source stop_token store stossc stoul stoull str streamoff streamsize stride string
string_type string_view strong_order strong_ordering student_t_distribution sub_match subrange subseconds subspan substr
subtract_with_carry_engine suffix sum sungetc sv swap swap_ranges symlink_status sync_with_stdio
synchronized_pool_resource sys_days sys_open syscall system_category system_error t table take_view take_while_view
target target_type tellg tellp temp_directory_path terminate test test_and_set textdomain thousands_sep thread
throw_with_nested tie time_get time_get_byname time_point time_point_cast time_put time_put_byname time_since_epoch
time_t timed_mutex to_address to_array to_bytes to_char_type to_chars to_duration to_int_type to_integer to_string
to_sys to_time_t to_ullong to_ulong to_underlying to_wstring top transform transform_exclusive_scan
transform_inclusive_scan transform_primary transform_reduce transform_view translate translate_nocase true_type truename
try_acquire try_acquire_for try_acquire_until try_emplace try_lock try_lock_for try_lock_shared try_lock_shared_for
try_lock_shared_until try_lock_until try_to_lock_t try_wait tuple tuple_cat type type_index type_info u16string
u32string u8path u8string uflow uintmax_t uintptr_t unary_negate uncaught_exception uncaught_exceptions
undeclare_no_pointers undeclare_reachable underflow underflow_error unexpect_t unexpected unget uniform_int_distribution
uniform_real_distribution uninitialized_construct_using_allocator uninitialized_copy uninitialized_copy_n
uninitialized_default_construct uninitialized_default_construct_n uninitialized_fill uninitialized_fill_n
uninitialized_move uninitialized_move_n uninitialized_value_construct uninitialized_value_construct_n unique unique_copy
unique_lock unique_ptr unitbuf unlock unlock_shared unordered unordered_map unordered_multimap unordered_multiset
unordered_set unsetf unshift unsynchronized_pool_resource upper_bound uppercase upstream_resource us use_count use_facet
uses_allocator_construction_args valarray valid value value_comp value_compare value_or value_type
valueless_by_exception variant vector view visit wait wait_for wait_recursive wait_until wbuffer_convert weak_from_this
weak_order weak_ordering weak_ptr weakly_canonical weekday weekday_indexed weekday_last weibull_distribution what
wide_string widen width ws wstring wstring_convert xalloc xsgetn xsputn xsputn_2 y year year_month year_month_day
year_month_day_last year_month_weekday year_month_weekday_last yield zero`;

export type Taker = 'a keyword' | 'a name of the C library' | 'a name of the C++ library';

let takers: ReadonlyMap<string, Taker> | undefined;

/** What `name` is already, if anything. */
export function takerOf(name: string): Taker | undefined {
  const entries = (list: string, taker: Taker): [string, Taker][] => list.split(/\s+/).map((each) => [each, taker]);
  takers ??= new Map([
    ...entries(KEYWORDS, 'a keyword'),
    ...entries(MATHEMATICS.replace(/\w+/g, '$& $&f $&l') + C_LIBRARY, 'a name of the C library'),
    ...entries(CPP_LIBRARY, 'a name of the C++ library'),
  ]);
  return takers.get(name);
}
