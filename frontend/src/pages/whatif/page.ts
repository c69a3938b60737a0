import { Unplug } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'what-if', title: 'What if', icon: Unplug, order: 205, stages: ['what_if'],
  when: ({ kind }) => kind !== 'machine', view: lazy(() => import('./WhatIf')),
} satisfies PageDefinition
