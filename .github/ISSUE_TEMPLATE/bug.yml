name: Bug
description: Something does not work as the docs say
body:
  - type: markdown
    attributes:
      value: >-
        This report is public. Leave out bridge lines, guard relays, onion keys, passwords and sites that you do not want
        linked to you.
  - type: textarea
    id: what
    attributes:
      label: What happened
      description: The tool call or command, its reply, and what you expected.
    validations:
      required: true
  - type: textarea
    id: doctor
    attributes:
      label: Output of `torbrowser-mcp doctor --json`
      description: Run it with your server's flags. Read it before pasting, as paths can hold your user name.
      render: json
    validations:
      required: true
  - type: input
    id: client
    attributes:
      label: MCP client and its version
  - type: textarea
    id: log
    attributes:
      label: Server log
      description: Its stderr with `--log-level debug`.
      render: text
