/* Whether this build is under AddressSanitizer. That reserves terabytes of addresses, so it cannot
 * run under a cap on memory. */
#ifndef TAILBOUND_BASE_SANITIZED_H
#define TAILBOUND_BASE_SANITIZED_H

#ifdef __SANITIZE_ADDRESS__
#define SANITIZED 1
#elif defined __has_feature
#define SANITIZED __has_feature(address_sanitizer)
#else
#define SANITIZED 0
#endif

#endif
