import type { ReactNode } from 'react'
import { Dialog, Facts, Section } from '@/ui'
import { showKeys } from './commands'

const terms: [string, string][] = [
  ['World model', 'The machine, the people around it and what can go wrong, with probabilities. It is written in the PRISM language.'],
  ['Risk factor', 'A hazard that the supervisor tracks through phases, such as inactive, active and mitigated. One phase for each factor makes a risk state.'],
  ['Design', 'One choice for each open parameter of the model, such as how a hazard is mitigated.'],
  ['Policy', 'One answer for everything that the supervisor can observe. It must meet every constraint; the objectives rank those that do.'],
  ['Front', 'The policies that no other beats on every objective. You select one of them.'],
  ['Closed loop', 'The world model with one policy in charge. The environment keeps its choices.'],
  ['Reference', 'The chosen policy as a graph of risk states. The generated code must behave exactly like it.'],
  ['Beyond the model', 'An input, edge or state that the closed loop never meets. The supervisor answers there too, but no probability speaks of it.'],
  ['Fault state', 'Where the supervisor goes on an input that is out of range, or to which the model has no answer.'],
  ['Scan', 'One call of a cyclic supervisor: it reads the inputs once, and gives every output.'],
  ['Rule', 'A requirement on a cyclic supervisor alone. It is proved for every sequence of inputs.'],
  ['Concern', 'Something that does not fail the run, but that you must judge beside the verdict.'],
  ['Input class', 'Sensor values that the reference treats alike in every state, so that one can stand for all.'],
  ['Complete suite', 'Tests that no code can pass unless it equals the reference, under assumptions that the overview states.'],
  ['Target', 'One way to build and run the code, such as C++ or an FPGA simulator.'],
  ['Audit', 'A second, independent check of one of Surety’s own steps.'],
  ['Mutant', 'The code with one fault put in on purpose, to show that the tests notice.'],
  ['Inconclusive', 'Something was not checked: a tool is missing, or the run was cancelled. It never counts as a pass.'],
]

const shortcuts: [string, string][] = [
  ['Mod+K', 'Find any command'],
  ['Mod+Enter', 'Run all'],
  ['Mod+J', 'Show the log'],
  ['Alt+1…9', 'Go to a page'],
  ['F12', 'Go to a definition'],
  ['Esc, Tab', 'Leave the editor'],
]

export function Help({ onClose }: { onClose: () => void }): ReactNode {
  return (
    <Dialog title="How Surety works" width={900} onClose={onClose}>
      {/* The keys can only scroll the dialog if something in it takes the focus. */}
      <p tabIndex={0}>
        Surety finds a safety supervisor for a model of the world, generates its code, and tests that the code behaves as that supervisor does.
        Press <b>Run all</b>, read the <b>Overview</b>, then follow the side bar from top to bottom.
      </p>
      <Section title="Words"><Facts facts={terms} /></Section>
      <Section title="Keys">
        <div className="shortcuts">
          {shortcuts.map(([keys, action]) => <span key={keys}><kbd>{showKeys(keys)}</kbd> {action}</span>)}
        </div>
      </Section>
    </Dialog>
  )
}
