/* The cells of a grid, from a few numbers that the search can turn. */
#ifndef TAILBOUND_GRID_MESH_H
#define TAILBOUND_GRID_MESH_H

#include "engine/grid/terrain.h"
#include "engine/proof/grid/enclosure.h"

/* The logarithm of the factor by which each end of an axis has been moved outward, and where no run
 * has been found to pass. */
typedef struct {
    double ends[GRID_MAX_AXES][2];
    Span limits[GRID_MAX_AXES]; /* in the units of the draft */
} Growth;

typedef struct {
    double *fineness; /* for each family: how many of its cells make one of the first */
    Growth *growths;  /* for each station */
    double growth;    /* of the extents after the draws */
    size_t boxes;
    size_t depth;
    double horizon;
} Mesh;

Mesh mesh_first(Arena *arena, const Terrain *terrain, size_t depth);
Mesh mesh_copy(Arena *arena, const Terrain *terrain, const Mesh *mesh);

/* Sets the stations, the depth and the boxes. Returns the number of cells after the draws, which is
 * infinite if some axis would be too long. */
double mesh_stations(Arena *arena, GridWitness *witness, const Terrain *terrain, const Mesh *mesh);

/* Moves outward, by about that factor, each end whose outer cell was reached. False if no run can
 * leave the extents. */
bool mesh_widen(Mesh *mesh, const Terrain *terrain, const GridWitness *witness,
                const Reached *reached, double factor);

/* Gives up the cells that lie well beyond all that were reached. That saves only memory. */
void mesh_trim(Mesh *mesh, const Terrain *terrain, const GridWitness *witness,
               const Reached *reached);

#endif
