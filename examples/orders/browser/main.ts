import { DataBinder } from 'argbind'
import { client, ResponseError } from 'argbind/client'
import { listOrders, OrderForm, placeOrder } from '../src/api.js'

const api = client({ baseUrl: '', headers: { authorization: 'Bearer eu-token' } })
const form = document.querySelector('form')!
const days = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' })

function fill(id: string, lines: readonly string[]): void {
  const items = lines.map((textContent) => Object.assign(document.createElement('li'), { textContent }))
  document.getElementById(id)!.replaceChildren(...items)
}

async function showOrders(): Promise<void> {
  const orders = await api.call(listOrders, { status: ['NEW'] })
  // `due` is a Date, as it was in the handler.
  fill(
    'orders',
    orders.map(({ customer, due }) => `${customer}, due ${days.format(due)}`),
  )
}

function showErrors(errors: readonly { field: string; message: string }[]): void {
  for (const input of form.querySelectorAll('input')) {
    input.ariaInvalid = String(errors.some(({ field }) => field === input.name))
  }
  fill(
    'errors',
    errors.map(({ message }) => message),
  )
}

async function submit(): Promise<void> {
  // The server's own rules, before anything is sent.
  const order = DataBinder.of(OrderForm).bind(new FormData(form))
  showErrors(order.errors)
  if (!order.ok) return
  try {
    await api.call(placeOrder, { order: order.value })
    form.reset()
    await showOrders()
  } catch (error) {
    const hasFields = error instanceof ResponseError && error.errors.length > 0
    showErrors(hasFields ? error.errors : [{ field: '', message: String(error) }])
  }
}

form.addEventListener('submit', (event) => {
  event.preventDefault()
  void submit()
})
await showOrders()
