spring:
  application:
    name: maintenance-desk
  main:
    banner-mode: "off"
    web-application-type: none
logging:
  level:
    root: warn
