/* Prints the files named, in an order that deflate compresses better. The first stays first. */
#include <optpart.h>
#include <stdio.h>

static optpart_status add_file(optpart_orderer *orderer, const char *path) {
    static uint8_t buffer[1 << 16];
    FILE *file = fopen(path, "rb");
    optpart_status status = OPTPART_OK;
    size_t length;
    while (file && status == OPTPART_OK && (length = fread(buffer, 1, sizeof buffer, file)) > 0)
        status = optpart_order_feed(orderer, buffer, length);
    if (!file || ferror(file)) perror(path), status = OPTPART_ERROR_ARGUMENT;
    if (file) fclose(file);
    return status == OPTPART_OK ? optpart_order_end_item(orderer) : status;
}

int main(int argc, char **argv) {
    optpart_orderer *orderer = NULL;
    optpart_status status = optpart_order_new(OPTPART_MODEL_DEFLATE, &orderer);
    for (size_t item = 0; status == OPTPART_OK && item + 1 < (size_t)argc; item++) {
        status = add_file(orderer, argv[1 + item]);
        if (status == OPTPART_OK && item > 0) status = optpart_order_keep_before(orderer, 0, item);
    }
    const size_t *order;
    size_t count = 0;
    if (status == OPTPART_OK) status = optpart_order_finish(orderer, &order, &count);
    for (size_t place = 0; place < count; place++) puts(argv[1 + order[place]]);
    optpart_order_free(orderer);

    if (status != OPTPART_OK) fprintf(stderr, "%s\n", optpart_strerror(status));
    return status != OPTPART_OK || fclose(stdout) != 0;
}
