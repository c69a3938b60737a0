package codegen

import (
	"regexp"
	"strings"
)

func wordSet(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// ownNames are declared by the C++ and C# templates.
var ownNames = wordSet(`Supervisor Inputs Command State Phases`)

var cppWords = wordSet(`alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t
char16_t char32_t class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit
continue contract_assert decltype default delete do double dynamic_cast else enum explicit export extern false float for
friend goto if import inline int long module mutable namespace new noexcept not not_eq nullptr operator or or_eq private
protected public register reinterpret_cast requires restrict return short signed sizeof static static_assert static_cast
std struct switch template this thread_local throw true try typedef typeid typename typeof union unsigned using virtual
void volatile wchar_t while xor xor_eq`)

// cppMacros are object-like macros of compilers, of the C library and of the
// Windows and Arduino headers, any of which may precede the generated header.
var cppMacros = wordSet(`linux unix i386 mips sparc sun errno stdin stdout stderr math_errhandling complex
L_tmpnam L_ctermid L_cuserid P_tmpdir near far pascal cdecl interface small
NULL EOF WEOF BUFSIZ NAN INFINITY MAXFLOAT NDEBUG DEBUG TRUE FALSE BIG_ENDIAN LITTLE_ENDIAN PDP_ENDIAN BYTE_ORDER
NZERO DECIMAL_DIG MAX_INPUT MAX_CANON PIPE_BUF
NFDBITS NSIG WIN32 WIN64 WINNT IN OUT ERROR DELETE OPTIONAL CONST VOID NEAR FAR IGNORE INFINITE ABSOLUTE RELATIVE
HIGH LOW INPUT OUTPUT PI DEFAULT CHANGE RISING FALLING DOMAIN OVERFLOW UNDERFLOW
WNOHANG WUNTRACED WSTOPPED WEXITED WCONTINUED WNOWAIT
E2BIG EACCES EADV EAGAIN EALREADY EBFONT EBUSY ECANCELED ECHILD ECHRNG ECOMM EDOM EDOTDOT EDQUOT EEXIST EFAULT EFBIG EHWPOISON
EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO ELNRNG ELOOP EMEDIUMTYPE EMFILE EMLINK EMSGSIZE EMULTIHOP ENAMETOOLONG ENAVAIL
ENFILE ENXIO EOPNOTSUPP EOVERFLOW EOWNERDEAD EPERM EPIPE ERANGE ERESTART ERFKILL EROFS ESHUTDOWN ESPIPE ESRCH ESRMNT
ESTALE ESTRPIPE ETIME ETIMEDOUT ETOOMANYREFS ETXTBSY EUCLEAN EUNATCH EUSERS EWOULDBLOCK EXDEV EXFULL`)

var cppMacroFamilies = regexp.MustCompile(`^(` +
	`[A-Z0-9_]+_(MAX|MIN|WIDTH|BIT)` +
	`|(SEEK|EXIT|NL|PTHREAD|FD|FP|M|MATH|HUGE|FLT|DBL|LDBL|CLOCK|CLOCKS|LC|SIG|RENAME|STDIN|STDOUT|STDERR)_\w+` +
	`|[RWXF]_OK|(PRI|SCN)[bBdiouxX]\w+|SIG[A-Z]{2,6}[12]?|SNAN\w*` +
	`|E(NO|BAD|NET|CONN|HOST|PROTO|ADDR|KEY|LIB|REM|IS|DE|AFNO|PFNO|SOCK|L[23])[A-Z]*` +
	`)$`)

func reservedInCPP(name string) bool {
	return ownNames[name] || cppWords[name] || cppMacros[name] || cppMacroFamilies.MatchString(name)
}

var csharpWords = wordSet(`abstract as base bool break byte case catch char checked class const continue decimal
default delegate do double else enum event explicit extern false finally fixed float for foreach goto if implicit in int
interface internal is lock long namespace new null object operator out override params private protected public readonly
ref return sbyte sealed short sizeof stackalloc static string struct switch this throw true try typeof uint ulong
unchecked unsafe ushort using virtual void volatile while
System Supervision Step Reset PhasesOf Equals Finalize GetHashCode GetType MemberwiseClone ReferenceEquals ToString
CompareTo Format GetName GetNames GetTypeCode GetUnderlyingType GetValues HasFlag IsDefined Parse ToObject TryParse`)

func reservedInCSharp(name string) bool { return ownNames[name] || csharpWords[name] }

// reservedInHDL is never true: every name of the model gets a prefix there,
// which no keyword, library name or name of the templates has.
func reservedInHDL(string) bool { return false }
