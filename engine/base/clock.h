#ifndef TAILBOUND_BASE_CLOCK_H
#define TAILBOUND_BASE_CLOCK_H

/* Seconds on a monotonic clock that all processes share. */
double clock_now(void);

#endif
