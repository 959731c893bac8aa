function check_octave(mesh_folder, expected)
% The MATLAB functions on the layered reference disk, whose first eigenvalues are EXPECTED. A failure is an error.

p = load(fullfile(mesh_folder, 'points.txt'));
t = load(fullfile(mesh_folder, 'cells.txt'));
tags = t(:, 4);
core = tags(find(hypot(p(t(:, 1), 1), p(t(:, 1), 2)) < 0.1, 1));

% The PDE Toolbox: columns, with the subdomains as a last row.
result = mklte_solve(p', zeros(7, 3), t', 'tensor', 1 / 4, 'regions', {core, struct('tensor', diag([1/6 1/8]))}, ...
    struct('Count', 2, 'complex', true, 'out', fullfile(mesh_folder, 'it''s a "rèsult".h5')));
assert(result.k, expected(:), -1e-8);
assert(result.complete && numel(result.complex_k) >= 2 && all(imag(result.complex_k) > 0));
assert(result.points, p);
assert([result.cells, result.regions], t);
assert(size(result.w), [size(p, 1), 2]);
assert(isfile([mesh_folder '/it''s a "rèsult".h5']));
on_boundary = hypot(p(:, 1), p(:, 2)) > 0.499;
assert(result.w(on_boundary, :), result.v(on_boundary, :));

% DistMesh and iFEM: rows. Each cell has a tensor.
tensors = repmat(eye(2) / 4, 1, 1, size(t, 1));
tensors(:, :, tags == core) = repmat(diag([1/6 1/8]), 1, 1, nnz(tags == core));
[K, M, info] = mklte_matrices(p, int32(t(:, 1:3)), 'tensor', tensors);
shift = 0.99 * expected(1)^2;
[L, U, P, Q] = lu(K - shift * M);
[x, mu] = eigs(@(x) Q * (U \ (L \ (P * (M * x)))), size(K, 1), 1);
assert(sqrt(shift + 1 / mu), expected(1), -1e-8);
is_w = strcmp(info.field_names(info.unknown_field), 'w');
w = result.w(info.unknown_index(is_w), 1);
assert(x(is_w) * (x(is_w) \ w), w, 1e-6);

failure = struct('identifier', '', 'message', '');
try
    mklte_solve(p, t(:, 1:3) - 1, 'tensor', 2);
catch failure
end
assert(failure.identifier, 'mklte:input');
assert(~isempty(strfind(failure.message, 'count from 1')));
end
