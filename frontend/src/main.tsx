import '@fontsource-variable/inter/wght.css'
import '@fontsource-variable/jetbrains-mono/wght.css'
import '@/ui/tokens.css'
import '@/ui/base.css'
import { QueryClientProvider } from '@tanstack/react-query'
import { createRoot } from 'react-dom/client'
import { followChanges, queries } from '@/api/queries'
import { App } from '@/shell/App'
import { applyTheme } from '@/shell/theme'
import { ignoreRepeatedClicks } from '@/ui/repeatedClicks'

applyTheme()
ignoreRepeatedClicks()
void followChanges()

const root = document.getElementById('root')
if (root) {
  createRoot(root).render(
    <QueryClientProvider client={queries}>
      <App />
    </QueryClientProvider>,
  )
}
