function result = mklte_solve(varargin)
%MKLTE_SOLVE Helmholtz transmission eigenvalues of an anisotropic medium in 2D or 3D.
%   RESULT = MKLTE_SOLVE(P, T, NAME, VALUE, ...) solves on a mesh of triangles or tetrahedra,
%   linear or quadratic, with nodes counted from 1. Points and cells are rows, as in DistMesh
%   and iFEM, or columns, as in the PDE Toolbox, where a last row of T may hold the subdomains.
%   MKLTE_SOLVE(P, T, REGIONS, ...) takes a region number for each cell, and
%   MKLTE_SOLVE(P, E, T, ...) the three arrays of INITMESH or MESHTOPET.
%
%   RESULT = MKLTE_SOLVE(NAME, VALUE, ...) solves on a built-in 'domain', a 'mesh' file or the
%   mesh of a 'problem' file. A struct may stand for any of the pairs.
%
%   The names are the options of "mklte solve", with _ for -. The usual ones:
%     'tensor'      A: a number, a diagonal, a matrix, 'A1' to 'A8', or a formula in x, y, z
%     'index'       n: a number or a formula. Both may also have a value for each cell
%     'regions'     media by region: {2, struct('index', 16); 'shell', struct('tensor', 1/4)}
%     'background_tensor', 'background_index'   the medium of v, if it is not I and 1
%     'conductivity'   a number or a formula, for a conductive boundary
%     'physics'     'elastic' for a solid, with 'lame', [LAMBDA MU], 'density', and likewise
%                   'background_lame' and 'background_density'
%     'parameters'  values for the names in formulas: struct('a', 0.5)
%     'count'       how many of the smallest real k (6); or 'range', [LO HI]; or 'near', K
%     'complex'     true for the complex k too
%     'order'       of the elements, 1 to 4; or 'accuracy', a bound on the relative error
%     'out'         an HDF5 file to save the result in
%     'quiet'       true to show no progress
%
%   RESULT is a struct. Its main fields:
%     k               the real eigenvalues, ascending, with multiplicity
%     w, v            the modes, a column for each. The first rows belong to your points in
%                     your order; nodes that a higher order or a refinement adds follow.
%                   Elastic waves give displacements, w(node, axis, mode)
%     points, cells   the nodes and the cells, a row for each
%     mesh_error      the likely relative error of each k; error_estimate after 'accuracy'
%     complex_k       one of each conjugate pair, with the modes complex_w and complex_v
%     complete        false if less was found than asked for; reason then says why
%
%   Bad input raises the error mklte:input, and a lack of memory mklte:resource.
%
%   Example:
%     [x, y] = meshgrid(0:0.1:1);
%     p = [x(:) y(:)];
%     t = delaunay(p(:, 1), p(:, 2));
%     result = mklte_solve(p, t, 'tensor', diag([1/2 1/8]), 'order', 3);
%     disp(result.k)
%
%   See also MKLTE_MATRICES.

result = call_program('solve', settings_of(varargin));
if ~isfield(result, 'k')
    return  % The forecast of 'dry_run'.
end

result.cells = result.cells + 1;
for name = {'w', 'v', 'complex_w', 'complex_v', 'eigenvectors'}
    modes = result.(name{1});
    result.(name{1}) = permute(modes, [2:ndims(modes), 1]);
end
if ~isempty(result.matrices)
    result.matrices = pencil_of(result.matrices);
end
if ~result.complete
    warning('mklte:incomplete', 'The result is incomplete. %s', result.reason);
end
end
