/* File names as text that stays text. The results are to be freed. */
#ifndef TEXT_H
#define TEXT_H

/* With \xHH for each byte of a control character, or that is not UTF-8. */
char *as_plain_text(const char *name);

/* A JSON string, with U+FFFD for each byte that is not UTF-8. */
char *as_json(const char *name);

#endif
