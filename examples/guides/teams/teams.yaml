marketing:
  name: Marketing
  owner: marketing-leads-group
  managed_groups:
    marketing-analysts: [analyst, marketing.lead]
  groups:
    marketing-analysts: [CREATE_COMPUTE, VIEW_DATA_CATALOG]
    Data Engineers: [CREATE_SPARK_JOB, LIST_SECRETS]
  users:
    etl-bot: [CREATE_SPARK_JOB]
  namespaces: [marketing-compute]
  catalogs:
    marketing:
      groups:
        marketing-analysts: [SELECT]
        Data Engineers: [ALL]
      users:
        etl-bot: [SELECT, INSERT]
      masks:
        crm.contacts.email:
          - { groups: [Data Engineers], mask: MASK_NONE }
          - { groups: [public], mask: MASK_HASH }
      row_filters:
        crm.contacts:
          - { groups: [marketing-analysts], filter: "region = 'EU'" }

finance:
  name: Finance
  owner: finance-leads-group
  groups:
    auditors: [CREATE_COMPUTE, VIEW_DATA_CATALOG]
  users:
    analyst: [VIEW_DATA_CATALOG]
  namespaces: [finance-compute]
  catalogs:
    finance:
      groups:
        auditors: [SELECT]
      users:
        analyst: [SELECT]
