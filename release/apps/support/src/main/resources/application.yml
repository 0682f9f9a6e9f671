spring:
  jpa:
    open-in-view: false
    hibernate.ddl-auto: validate
server:
  address: 127.0.0.1
  port: 0
management.endpoints.web.exposure.include: prometheus
toolcall:
  base-url: http://127.0.0.1:9/v1
  model: stand-in
  system-prompt-file: classpath:desk.md
  conversations.store: jdbc
  # Misplaced on purpose: the check expects the warning.
  temperature: 0.2
