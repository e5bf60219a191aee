/* For a program that links liborrery.a and libpd. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* Makes every object known to Pd. Call it once, after libpd_init(). */
void orrery_setup(void);

#ifdef __cplusplus
}
#endif
