/* What the parts of the mix share: a source of random numbers, and a checksum of all that they compute. */
#include <stddef.h>
#include <stdint.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

uint32_t below(uint32_t limit);
/* Writes a word of at most 12 letters, and returns its end. */
char *random_word(char *to);

void mix(uint32_t value);
void mix_bytes(const void *bytes, size_t size);
void mix_text(const char *text);
void mix_double(double value);

/* Each does one round of its kind of work. */
void use_collections(void);
void use_dates(void);
void use_formats(void);
void use_mathematics(void);
void use_patterns(void);
void use_strings(void);
