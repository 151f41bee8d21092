resource "iomete_data_mask_policy" "salaries" {
  name      = "salaries"
  resources = [{ database = "spark_catalog.hr", table = "staff", column = "salary" }]
  rules = [
    { groups = ["analysts-group"], mask = "MASK_NONE" },
    { groups = ["public"], mask = "MASK_NULL" },
  ]
}
