/* Calls a function that both archives have, and one that only the whole library has. */
#include <optpart.h>
#include <optpart_partition.h>

int main(void) {
    optpart_partitioner *partitioner = NULL;
    optpart_planner *planner = NULL;
    optpart_status status = optpart_partition_new(&partitioner);
    if (status == OPTPART_OK) status = optpart_new(OPTPART_MODEL_LZ, &planner);
    optpart_free(planner);
    optpart_partition_free(partitioner);
    return status;
}
