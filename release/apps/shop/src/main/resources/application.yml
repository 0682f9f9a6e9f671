toolcall:
  base-url: http://127.0.0.1:9/v1
  model: stand-in
  max-turns: 4
  conversations.store: jdbc
  tools.overrides.status.description: Find an order.
