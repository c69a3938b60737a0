package cppsource

import (
	"cmp"
	"math"
	"runtime"
	"strconv"
	"strings"
)

var boolType = &Type{Max: 1}

// integerTypes leaves out plain char, whose sign depends on the platform. The
// unsigned 64-bit types are cut to what the inputs can reach.
func integerTypes() map[string]*Type {
	types := map[string]*Type{
		"bool":               boolType,
		"signed char":        {Min: math.MinInt8, Max: math.MaxInt8},
		"unsigned char":      {Max: math.MaxUint8},
		"short":              {Min: math.MinInt16, Max: math.MaxInt16},
		"unsigned short":     {Max: math.MaxUint16},
		"int":                {Min: math.MinInt32, Max: math.MaxInt32},
		"unsigned int":       {Max: math.MaxUint32},
		"long long":          {Min: math.MinInt64, Max: math.MaxInt64},
		"unsigned long long": {Max: math.MaxInt64},
	}
	types["long"], types["unsigned long"] = types["long long"], types["unsigned long long"]
	if runtime.GOOS == "windows" {
		types["long"], types["unsigned long"] = types["int"], types["unsigned int"]
	}
	return types
}

// lookUp returns nil for a type that is no integer, bool or enumeration of ours.
func (r *reader) lookUp(written, desugared string) *Type {
	name := strings.TrimPrefix(cmp.Or(desugared, written), "const ")
	return r.types[strings.TrimPrefix(name, namespace+"::")]
}

func (r *reader) typeOf(n *node) *Type { return r.lookUp(n.Type.QualType, n.Type.DesugaredQualType) }

func (r *reader) enumeration(n *node) {
	underlying := r.lookUp(n.FixedUnderlyingType.QualType, n.FixedUnderlyingType.DesugaredQualType)
	if underlying == nil || n.Name == "" {
		r.unknown(n, "an enumeration without a name or a fixed integer type")
		return
	}
	declared := &Type{Name: n.Name, Min: underlying.Min, Max: underlying.Max}
	r.types[n.Name] = declared
	next := int64(0)
	for _, constant := range n.Inner {
		if constant.Kind != "EnumConstantDecl" {
			r.refuse(constant)
			continue
		}
		// The value is read as written: what clang makes of a macro, the compiler need not.
		for _, given := range constant.Inner {
			next = (&function{reader: r}).constant(given).Value
		}
		declared.Enumerators = append(declared.Enumerators, Enumerator{constant.Name, next})
		r.enumerators[constant.ID] = &Expr{Kind: Constant, Type: declared, Value: next}
		next++
	}
}

func (r *reader) integer(n *node) int64 {
	value, err := strconv.ParseInt(strings.Trim(string(n.Value), `"`), 10, 64)
	if err != nil {
		r.unknown(n, "this number")
	}
	return value
}
