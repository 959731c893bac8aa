% The six smallest real eigenvalues of the disk of radius 1/2 with A = I/4, beside the finest row of Table 2 of
% Q. Liu, T. Li and S. Zhang, "A mixed element scheme of Helmholtz transmission eigenvalue problem for anisotropic
% media". The paper used linear elements with 702,482 unknowns. Quartic ones with 2,000 do as well.

addpath(fullfile(fileparts(mfilename('fullpath')), '..', 'matlab'));

published = [5.8053; 6.8009; 6.8009; 7.5663; 7.5663; 7.6069];
result = mklte_solve('domain', 'disk', 'tensor', eye(2) / 4, 'order', 4, 'unknowns', 2000);

fprintf('k   paper   computed\n');
fprintf('%d   %.4f  %.6f\n', [(1:6)', published, result.k]');
