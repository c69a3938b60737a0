// Package test tries the built program as a whole: it kills it, fills its
// disk, shares its workspace and gives it input past its limits.
package test
