marketing:
  name: Marketing
  owner: marketing-leads-group
  groups:
    analysts-group: [CREATE_COMPUTE, VIEW_DATA_CATALOG]
    Data Engineers: [CREATE_SPARK_JOB, LIST_SECRETS]

finance:
  name: Finance
  owner: finance-leads-group
  groups:
    auditors: [VIEW_DATA_CATALOG]
