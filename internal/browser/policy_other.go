//go:build !windows

package browser

// registryPolicy finds nothing. There is no registry, and on Linux no such policy.
func registryPolicy(product) (place string, err error) { return "", nil }
