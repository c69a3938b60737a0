package editor

func builtin(kind, name, title, text string) *entry {
	return &entry{name: name, kind: kind, title: title, notes: []string{text}}
}

var sharedWords = []*entry{
	builtin(kindFunction, "min", "min(x, y, ...)", "The smallest of the numbers."),
	builtin(kindFunction, "max", "max(x, y, ...)", "The largest of the numbers."),
	builtin(kindFunction, "floor", "floor(x)", "x rounded down to an integer."),
	builtin(kindFunction, "ceil", "ceil(x)", "x rounded up to an integer."),
	builtin(kindFunction, "round", "round(x)", "The integer nearest to x. A half goes up."),
	builtin(kindFunction, "pow", "pow(x, y)", "x to the power y, also written x^y."),
	builtin(kindFunction, "mod", "mod(i, n)", "The remainder of i divided by n, from 0 to n-1."),
	builtin(kindFunction, "log", "log(x, b)", "The logarithm of x to the base b."),
	builtin(kindKeyword, "true", "true", "Always holds. As an update, it changes nothing."),
	builtin(kindKeyword, "false", "false", "Never holds."),
	builtin(kindKeyword, "const", "const int N = 3;", "Declares a constant. Without a value, the project or the command line gives one."),
	builtin(kindKeyword, "formula", "formula name = x>0;", "Names an expression, which is written out wherever the name is used."),
	builtin(kindKeyword, "label", `label "name" = x>0;`, "Names a set of states for use in properties."),
	builtin(kindKeyword, "int", "int", "A whole number of 32 bits."),
	builtin(kindKeyword, "double", "double", "A number with a fraction."),
	builtin(kindKeyword, "bool", "bool", "true or false."),
}

var modelWords = []*entry{
	builtin(kindKeyword, "mdp", "mdp", "A decision process: where several commands are enabled, any may be chosen."),
	builtin(kindKeyword, "dtmc", "dtmc", "A Markov chain: where several commands are enabled, each is equally likely."),
	builtin(kindKeyword, "module", "module name ... endmodule", "A part of the model, with its variables and the commands that change them."),
	builtin(kindKeyword, "endmodule", "endmodule", "Ends a module."),
	builtin(kindKeyword, "global", "global x : [0..9];", "Declares a variable that every module may change."),
	builtin(kindKeyword, "init", "init", "Gives a variable its first value or, as init ... endinit, gives the set of initial states."),
	builtin(kindKeyword, "endinit", "endinit", "Ends the set of initial states."),
	builtin(kindKeyword, "rewards", `rewards "name" ... endrewards`, "Costs or gains: 'guard : value;' for states, '[action] guard : value;' for steps."),
	builtin(kindKeyword, "endrewards", "endrewards", "Ends a reward structure."),
	builtin(kindKeyword, "system", "system ... endsystem", "Says which modules synchronise on which actions."),
	builtin(kindKeyword, "endsystem", "endsystem", "Ends a system block."),
}

var propertyWords = []*entry{
	builtin(kindLabel, "init", `"init"`, "The initial states."),
	builtin(kindLabel, "deadlock", `"deadlock"`, "The states in which no command can be taken."),
	builtin(kindKeyword, "P", "P=? [ path ]", "The probability of the paths. With a bound, as in P<0.1, it must hold however choices are made."),
	builtin(kindKeyword, "Pmin", "Pmin=? [ path ]", "The lowest probability that the choices allow."),
	builtin(kindKeyword, "Pmax", "Pmax=? [ path ]", "The highest probability that the choices allow."),
	builtin(kindKeyword, "R", `R{"name"}=? [ F goal ]`, "An expected reward. Between two formulas, a R b: b holds up to and including the first a."),
	builtin(kindKeyword, "Rmin", "Rmin=? [ F goal ]", "The lowest expected reward that the choices allow."),
	builtin(kindKeyword, "Rmax", "Rmax=? [ F goal ]", "The highest expected reward that the choices allow."),
	builtin(kindKeyword, "S", "S=? [ states ]", "The share of time spent in the states, in the long run."),
	builtin(kindKeyword, "X", "X a", "a holds after the next step."),
	builtin(kindKeyword, "F", "F a", "a holds at some time; with F<=k, within k steps."),
	builtin(kindKeyword, "G", "G a", "a holds all the time; with G<=k, for k steps."),
	builtin(kindKeyword, "U", "a U b", "b holds at some time, and a holds until then."),
	builtin(kindKeyword, "W", "a W b", "a holds until b does, or for ever."),
	builtin(kindKeyword, "C", "C<=k", "The reward gathered in k steps or, without a bound, in all."),
	builtin(kindKeyword, "I", "I=k", "The reward of the state after k steps."),
	builtin(kindKeyword, "A", "A [ path ]", "Every path is like this."),
	builtin(kindKeyword, "E", "E [ path ]", "Some path is like this."),
	builtin(kindFunction, "filter", "filter(kind, property, states)", "Sums up a property over states: min, max, avg, sum, count, range, forall, exists, state and others."),
}
