import type { artefact, pipeline } from '@/api'
import { subjectsOf } from '../tests/targets'

/** An audit that ran, or one that could have. */
export interface Check {
  id: string
  title: string
  audit?: artefact.Audit
  /** Why there is no audit. */
  absent: string
}

/** Checks that ask the same question. */
export interface Topic {
  question: string
  means: string
  catches: string
  checks: Check[]
}

/** Every audit that Surety knows, whether it ran or not, and any other that the run holds. */
export function topicsOf(result: pipeline.Result | undefined, fromMachine: boolean): Topic[] {
  const unreached = result ? 'The run ended before this audit.' : 'The project has not been run yet.'
  const check = (id: string, title: string, absent: string | false | undefined): Check => {
    const audit = result?.audits?.find((done) => done.id === id)
    return { id, title: audit?.title ?? title, audit, absent: absent || unreached }
  }
  const subjects = result ? subjectsOf(result) : []
  const others = subjects.filter((name) => name !== 'cpp')
  const logs = subjects.map((name) => check(`logs/${name}`, `The log of ${name} is true`, result?.targets?.[name]?.outcome === 'not_started' && `${name} never ran, so there is no log.`))
  const topics: Topic[] = [
    {
      question: 'Do the tests compare with the right thing?',
      means: 'The reference is run inside the world model. It must agree with every step of the verified controller, and on all other inputs with the model’s commands.',
      catches: 'A guard simplified wrongly, or an edge lost or invented on the way from the policy to the reference.',
      checks: [check('reference', 'The reference is the verified controller', fromMachine && 'The project starts from a machine, so there is no world model to compare it with.')],
    },
    {
      question: 'Are there enough tests?',
      means: 'The suite’s file must prove that no faulty code within the hypotheses can pass it. The expected outputs and the input classes are checked too.',
      catches: 'A needed test left out, a wrong expected output, or an input that belongs to no class.',
      checks: [check('suite', 'The suite is complete', false)],
    },
    {
      question: 'Did the tests really run?',
      means: 'Each target’s raw log is replayed against the reference, and must show the verdict that was reported. A true log may well show failing code.',
      catches: 'A harness that skips comparisons, stops early or miscounts.',
      checks: logs.length > 0 ? logs : [check('logs', 'The logs are true', result?.stages.some(({ id, state }) => id === 'tests' && state !== 'not_run') && 'Nothing was tested, so there is no log.')],
    },
    {
      question: 'Does completeness apply to this code?',
      means: 'A suite is complete only for code with a bounded number of states whose conditions follow the input classes. The C++ source itself must show that it meets these hypotheses.',
      catches: 'A hidden counter, a static variable or an altered comparison, which could pass every test and still be wrong.',
      checks: [
        ...(fromMachine || (subjects.length > 0 && !subjects.includes('cpp')) ? [] : [check('hypotheses', 'The C++ meets the hypotheses', result?.options.no_hypothesis && 'This check was switched off.')]),
        ...(others.length > 0 || fromMachine ? [check('hypotheses/others', `The hypotheses for ${others.join(', ') || 'your implementations'}`, 'Only the source of the cpp target is analysed. Elsewhere the hypotheses remain assumptions.')] : []),
      ],
    },
  ]
  const known = new Set(topics.flatMap(({ checks }) => checks.map(({ id }) => id)))
  const unknown = (result?.audits ?? []).filter(({ id }) => !known.has(id)).map(({ id, title }) => check(id, title, false))
  return unknown.length > 0 ? [...topics, { question: 'Further audits', means: '', catches: '', checks: unknown }] : topics
}
