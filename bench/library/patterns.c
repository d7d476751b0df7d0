/* Compiles regular expressions, and matches them and shell patterns against lines of a log. */
#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/types.h>

#include <regex.h>

#include "mix.h"

static const struct {
  const char *text;
  int flags;
} PATTERNS[] = {
    {"([a-z]+)@([a-z]+)\\.(org|net)", REG_EXTENDED | REG_ICASE},
    {"[0-9]{1,3}(\\.[0-9]{1,3}){3}", REG_EXTENDED},
    {"^[[:alpha:]]+ (ka|lo|mi)*[^ ]?", REG_EXTENDED | REG_NEWLINE},
    {"\\([a-z][a-z]\\)\\1", 0},
    {"took [[:digit:]]* ms$", REG_NOSUB},
    {"(sha|qua)+(vor|el|tu|Ren|In)?[a-m]{2,4}@.*from", REG_EXTENDED},
};
static const char *const GLOBS[] = {"*@*.org *", "[a-m]*[!0-9] ms", "?a* *1?.*"};

void use_patterns(void) {
  char line[96], first[16], second[16];
  random_word(first);
  random_word(second);
  unsigned number = below(1 << 16);
  sprintf(line, "%s %s@mi.org from 10.0.%u.%u took %u ms", first, second, number >> 8, number & 255, number % 900);

  regex_t compiled;
  regmatch_t groups[4] = {0};
  size_t chosen = below(COUNT(PATTERNS));
  if (regcomp(&compiled, PATTERNS[chosen].text, PATTERNS[chosen].flags) != 0) exit(1);
  mix(regexec(&compiled, line, COUNT(groups), groups, 0));
  mix(groups[0].rm_so + groups[1].rm_eo);
  regfree(&compiled);
  for (size_t index = 0; index < COUNT(GLOBS); index++) mix(fnmatch(GLOBS[index], line, 0));
}
