function [K, M, info] = mklte_matrices(varargin)
%MKLTE_MATRICES The sparse matrices of K x = k^2 M x for transmission eigenvalues.
%   [K, M] = MKLTE_MATRICES(P, T, NAME, VALUE, ...) takes the mesh and the medium as
%   MKLTE_SOLVE does, and these names:
%     'order'    of the elements, 1 to 4
%     'pencil'   'two-field' (default), or the paper's 'deflated' and 'undeflated'
%     'blocks'   true for the paper's named blocks; the mesh then has the solver's numbering
%
%   [K, M, INFO] = MKLTE_MATRICES(...) also says what unknown i is: the field
%   INFO.field_names{INFO.unknown_field(i)} at the node, cell or body INFO.unknown_index(i).
%   Nodes are rows of INFO.points, which begins with your points in your order.
%
%   K and M are symmetric and indefinite, so EIGS(K, M) gives false values. Shift and invert:
%     [L, U, P, Q] = lu(K - shift * M);
%     mu = eigs(@(x) Q * (U \ (L \ (P * (M * x)))), size(K, 1), 1);
%     k = sqrt(shift + 1 / mu)
%
%   See also MKLTE_SOLVE.

info = pencil_of(call_program('matrices', settings_of(varargin)));
K = info.K;
M = info.M;
info = rmfield(info, {'K', 'M'});
end
