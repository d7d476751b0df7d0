/* Converts, prints and parses dates in several time zones. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <time.h>

#include "mix.h"

static const char *const ZONES[] = {"UTC0", "CET-1CEST,M3.5.0,M10.5.0/3", "EST5EDT,J70,J310", "<+0530>-5:30"};
static const char *const FORMATS[] = {
    "%Y-%m-%d %H:%M:%S", "%a, %d %b %Y %T", "%A %e %B %y, %I:%M %p", "%D %R day %j", "%c", "%G week %V, %U %W %u %z %Z",
};

void use_dates(void) {
  setenv("TZ", ZONES[below(COUNT(ZONES))], 1);
  tzset();
  for (size_t index = 0; index < COUNT(FORMATS); index++) {
    time_t time = (time_t)below(1 << 24) * 200;
    struct tm date, parsed = {0};
    char text[80];
    (below(2) ? localtime_r : gmtime_r)(&time, &date);
    mix_bytes(text, strftime(text, sizeof text, FORMATS[index], &date));
    if (strptime(text, FORMATS[index], &parsed)) mix(parsed.tm_yday + parsed.tm_min);
    mix_text(asctime_r(&date, text));
    date.tm_mday += below(400);
    date.tm_min -= below(5000);
    mix_double(difftime(mktime(&date), time));
  }
}
